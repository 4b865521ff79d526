# Notes and checks in a report. Every curve of every group may raise the same finding, with its own
# numbers, and a fit's notes repeat some of its checks. The report gives each once.
#
# Findings are a table of `group`, `curve`, `check`, `finding` and `advice`, best curve first.

split_sentences <- function(text) strsplit(text, "(?<=[.?!])\\s+", perl = TRUE)

# Whose each row of `x` is.
finding_owners <- function(x, errors = unique(x$error)) {
  error <- if (length(errors) > 1) sprintf(" with %s", error_phrase(x$error))
  data.frame(group = group_names(x, by_columns(x)), curve = paste0(curve_names(x$model), error))
}

# A note is a run of findings, each followed by any advice on it.
noted_findings <- function(owners, notes) {
  verbs <- c(
    "Add", "Check", "Choose", "Compare", "Do not", "Fit", "Fix", "Give", "If", "Leave", "Look",
    "Raise", "Refit", "Relax", "Report", "See", "Treat", "Try", "Use",
    "That is an", "The other terms can", "To tell"
  )
  sentences <- split_sentences(notes)
  row <- rep(seq_along(notes), lengths(sentences))
  text <- as.character(unlist(sentences))
  starts <- !duplicated(row) | !grepl(paste0("^(", paste(verbs, collapse = "|"), ") "), text)
  advice <- vapply(split(text, cumsum(starts)), function(own) paste(own[-1], collapse = " "), "")
  data.frame(
    take_rows(owners, row[starts]),
    check = character(sum(starts)), finding = text[starts], advice = unname(advice)
  )
}

# The rows of check_fit() that are `found`, with the `notes` of their `owners` that say more.
checked_findings <- function(found, errors, sides, options, owners = NULL, notes = character()) {
  plain <- function(text) plain_language(text, options, sides)
  checked <- data.frame(
    finding_owners(found, errors),
    check = found$check, finding = plain(found$finding), advice = plain(found$next_step)
  )
  all <- rbind(checked, if (length(notes) > 0) noted_findings(owners, plain(notes)))
  fit <- paste(all$group, all$curve)
  from_note <- all$check %in% c("", "status")
  said <- unlist(Map(paste, fit, split_sentences(paste(all$finding, all$advice)))[!from_note])
  # Notes have several ways to say that Linf is open. A fit with no check keeps its first.
  open <- all$group %in% all$group[all$check == "asymptote_open"] & duplicated(fit) &
    grepl("asymptot|upper.* limit|levels? off", all$finding)
  all[!(from_note & (open | paste(fit, all$finding) %in% said)), ]
}

# The checks of the curves that a reader will use, less any that the user has listed. With
# `of_data`, only what holds however the curve is estimated.
fit_findings <- function(fit, sides, options, of_data = FALSE) {
  view <- view_fit(fit)
  errors <- unique(fit$error)
  main <- !duplicated(view$group) | is_leading(view)
  found <- check_fit(fit[main, ])
  noted <- fit[main | view$status == "degenerate", ]
  notes <- if (!of_data) noted$note
  # With one group, the summary has said which curves became one.
  twins <- twin_notes(view$engine, view$id, rank_candidates(view$engine, view$id)$twin)[1]
  if (length(unique(view$group)) == 1 && nzchar(twins)) notes <- sub(twins, "", notes, fixed = TRUE)
  found <- take_rows(found, which(found$check != "status"))
  found <- checked_findings(found, errors, sides, options, finding_owners(noted, errors), notes)
  if (of_data) found <- found[!found$check %in% c("asymptote_open", "asymptote_far"), ]
  for (other in Filter(nrow, listed(options, "fishcurves_check"))) {
    theirs <- checked_findings(other, errors, sides, options)
    said <- c("group", "curve", "finding")
    found <- found[!key_strings(found[said]) %in% key_strings(theirs[said]), ]
  }
  structure(merge_findings(found, finding_owners(fit[main, ], errors)), partial = !all(main))
}

check_part <- function(x, options) {
  items <- if (nrow(x) > 0) {
    merge_findings(checked_findings(x, unique(x$error), sides_of(x, options), options))
  }
  c(title_block("Checks"), findings_block(items) %||% nothing_found())
}

nothing_found <- function() paragraph_block("The checks found nothing to report.")

# A list of the `items`. Those of many groups get letters, and a table says whose each is.
findings_block <- function(items) {
  groups <- attr(items, "groups")
  if (all(lengths(groups) <= few_groups)) {
    return(list_block(items))
  }
  marks <- make.unique(rep_len(LETTERS, length(items)), sep = "")
  whose <- split(rep(marks, lengths(groups)), factor(unlist(groups), attr(items, "all")), TRUE)
  c(
    list_block(paste0("(", marks, ") ", items)),
    table_block(
      list(Group = names(whose)),
      after = list(Findings = vapply(whose, toString, "")),
      caption = "The findings of each group that has any, by their letters in the list above."
    )
  )
}

# One item for each kind of finding, and each piece of advice once. `owners` are the groups and
# curves that were looked at, if that is known.
merge_findings <- function(found, owners = NULL) {
  found <- found[nzchar(found$finding), ]
  opening <- ifelse(found$check %in% c("", "status"), found$finding, first_clause(found$finding))
  numbers <- "(over |under |rows? )?[0-9][0-9.,]*( and [0-9]+( more)?)?|[ .,]"
  kinds <- unname(split(found, in_order(gsub(numbers, "", opening))))
  advice <- split_sentences(vapply(kinds, function(kind) kind$advice[1], ""))
  fresh <- vapply(seq_along(kinds), FUN.VALUE = "", function(i) {
    paste(setdiff(advice[[i]], unlist(advice[seq_len(i - 1)])), collapse = " ")
  })
  structure(
    trimws(paste(vapply(kinds, finding_text, "", owners), fresh)),
    groups = lapply(kinds, function(kind) unique(kind$group)),
    all = unique(c(owners$group, found$group))
  )
}

clauses <- function(text) {
  strsplit(sub("[)]?[.]$", "", text), "[:;] | [(]|[)],? |, (?=so )", perl = TRUE)
}

first_clause <- function(text) vapply(clauses(text), `[`, "", 1)

# Where the numbers differ, the first group's finding is given whole, and of the others only the
# clauses that differ. A group's best curve speaks for its others.
finding_text <- function(kind, owners) {
  groups <- unique(kind$group)
  kind$finding <- kind$finding[match(kind$group, kind$group)]
  sets <- split(kind, in_order(kind$finding))
  if (length(groups) > few_groups) {
    example <- if (length(sets) > 1) paste0(", such as ", groups[1])
    return(led_by(paste0("In ", share_of_groups(groups, owners), example), kind$finding[1]))
  }
  first <- clauses(kind$finding[1])[[1]]
  others <- vapply(sets[-1], FUN.VALUE = "", function(set) {
    differing <- setdiff(clauses(set$finding[1])[[1]], first)
    paste0(owners_text(set, owners), ": ", in_sentence(paste(differing, collapse = "; ")))
  })
  paste0(
    led_by(owners_text(sets[[1]], owners), kind$finding[1]),
    if (length(others) > 0) paste0(" Likewise for ", paste(others, collapse = "; for "), ".")
  )
}

share_of_groups <- function(groups, owners) {
  all <- length(unique(owners$group))
  if (all == length(groups)) {
    return(paste("all", all, "groups"))
  }
  paste0(length(groups), if (all > 0) paste(" of the", all), " groups")
}

# "Females and Males (Gompertz)". Curves go unnamed if a finding is of all those of its group.
owners_text <- function(rows, owners) {
  groups <- unique(rows$group)
  curves <- vapply(groups, FUN.VALUE = "", function(group) {
    own <- unique(rows$curve[rows$group == group])
    every <- !is.null(owners) && all(owners$curve[owners$group == group] %in% own) &&
      all(own %in% owners$curve[owners$group == group])
    if (every) "" else list_all(sort(own))
  })
  if (identical(groups, "")) {
    return(unname(curves))
  }
  sets <- vapply(split(groups, in_order(curves)), list_groups, "")
  curves <- unique(curves)
  paste0(sets, ifelse(nzchar(curves), paste0(" (", curves, ")"), ""), collapse = ", and ")
}

# The name of a group from two columns has a comma of its own.
list_groups <- function(groups) {
  if (any(grepl(",", groups, fixed = TRUE))) paste(groups, collapse = "; ") else list_all(groups)
}
