# What a report says of lost rings, back-calculated lengths and age-length keys.

ring_methods <- function() {
  methods_block(paste(
    "Rings lost to the core were restored by matching each fish's first visible radii to those of",
    "fish with all their rings (after Hill and others 1989), and taking the most probable loss."
  ))
}

restored_part <- function(x, options) {
  by <- attr(x, "by", exact = TRUE)
  # Long data have a row per ring.
  id <- intersect(attr(x, "layout", exact = TRUE)[["id"]], names(x))
  fish <- if (length(id) > 0) take_rows(x, which(!duplicated(key_strings(.subset(x, id))))) else x
  read <- take_rows(fish, which(!is.na(fish$rings_lost)))
  counts <- if (nrow(read) > 0) {
    summarise_by(read, c(by, "rings_lost"), function(own) {
      list(n = nrow(own), doubtful = sum(own$doubtful, na.rm = TRUE))
    })
  }
  c(
    title_block("Rings lost to the core"),
    paragraph_block(sprintf(
      "Of %s fish with rings, %s had lost at least one. The age of %s is doubtful.",
      with_commas(nrow(read)), with_commas(sum(read$rings_lost > 0)),
      with_commas(sum(read$doubtful, na.rm = TRUE))
    )),
    if (nrow(read) > 0) {
      result_table(
        counts, options, c(rings_lost = "Rings lost"), c(n = "Fish", doubtful = "Doubtful"),
        "Numbers of fish by the rings that they had lost.", as.character(by)
      )
    },
    fish_notes(fish$note, options),
    result_figure(
      x, options, "Each fish's ring radii, at their corrected ring numbers.",
      y_title = heading_of(options, "radius", "Ring radius")
    ),
    ring_methods()
  )
}

ring_reference_part <- function(x, options) {
  radius <- list(report_numbers(x$n), interval_cells(x$radius, x$lower, x$upper))
  c(
    title_block("Radius of each ring"),
    result_table(
      x, options, c(ring = "Ring"),
      stats::setNames(radius, c("Fish", heading_of(options, "radius"))),
      "The geometric mean radius of each ring, with the range in which its radii are expected."
    ),
    ring_methods()
  )
}

back_methods <- c(
  fraser_lee = "Fraser-Lee", monastyrsky = "Monastyrsky", dahl_lea = "Dahl-Lea",
  body_proportional = "body-proportional", scale_proportional = "scale-proportional"
)

back_formulas <- c(
  fraser_lee = "a + (Lc - a) Ri / Rc, where a is the intercept of length on radius (Lee 1920)",
  monastyrsky = "Lc (Ri / Rc)^b, where b is the exponent of length on radius",
  dahl_lea = "Lc Ri / Rc",
  body_proportional = "Lc (a + b Ri) / (a + b Rc), from the regression L = a + b R",
  scale_proportional = "-c/d + (Lc + c/d) Ri / Rc, from the regression R = c + d L"
)

mean_length_headings <- function(options) {
  mean <- heading_of(options, "length", paste("Mean", noun_of(options, "length")))
  c(length = mean, sd = "Standard deviation", std.error = "Standard error")
}

back_calculation_part <- function(x, options) {
  by <- as.character(attr(x, "by", exact = TRUE))
  known <- take_rows(x, which(!is.na(x$length)))
  method <- unique(x$method)
  age <- heading_of(options, "age")
  c(
    title_block("Back-calculated lengths"),
    if (nrow(known) > 0) {
      means <- summarise_by(known, c(by, "age"), function(own) {
        sd <- stats::sd(own$length)
        list(n = nrow(own), length = mean(own$length), sd = sd, std.error = sd / sqrt(nrow(own)))
      })
      result_table(
        means, options, c(age = age), c(n = "Fish", mean_length_headings(options)),
        "Back-calculated lengths at each age. A fish counts once at every age that it reached.", by
      )
    },
    fish_notes(x[["note"]], options, x[[attr(x, "id", exact = TRUE) %||% 1]]),
    result_figure(
      x, options, "The back-calculated growth of each fish.",
      x_title = age,
      y_title = heading_of(options, "length", paste("Back-calculated", noun_of(options, "length")))
    ),
    methods_block(paste0(
      "Lengths were back-calculated by the ", back_methods[method], " method. For a fish of length",
      " Lc and radius Rc at capture, the length at a ring of radius Ri is ", back_formulas[method],
      "."
    ))
  )
}

length_radius_part <- function(x, options) {
  relations <- c(linear = "L = a + b R", power = "L = a R^b")
  at_capture <- function(role) {
    heading_of(options, role, paste(quantity_of(options, role)$name, "at capture"))
  }
  c(
    title_block("Length and radius"),
    result_table(
      x, options,
      list(Relation = translate(x$model, relations), Method = translate(x$method, back_methods)),
      c(
        number_columns(x, c(n = "Fish")), lapply(.subset(x, c("a", "b")), plain_numbers, 4),
        number_columns(x, c(r.squared = "R-squared", best = "Better fit"))
      ),
      "Length (L) on radius (R), and the method of back-calculation that each relation implies."
    ),
    result_figure(
      x, options, "Length against radius, with both relations.",
      x_title = at_capture("radius"), y_title = at_capture("length")
    ),
    methods_block(paste(
      "Length was regressed on radius as a line and, on logarithms, as a power curve. Both were",
      "judged by the R-squared of length itself."
    ))
  )
}

capture_column <- function(x) {
  list(`Age at capture` = replace(report_numbers(x$age_capture), is.na(x$age_capture), "All"))
}

back_means_part <- function(x, options) {
  c(
    title_block("Mean back-calculated lengths"),
    result_table(
      x, options, c(capture_column(x), number_columns(x, c(age = heading_of(options, "age")))),
      c(n = "Fish", mean_length_headings(options)),
      "Back-calculated lengths at each age, by the age of the fish at capture."
    )
  )
}

back_table_part <- function(x, options) {
  c(
    title_block("Mean back-calculated lengths"),
    result_table(
      x, options, capture_column(x), c(number_columns(x, c(n = "Fish")), age_columns(x)),
      paste0(
        mean_length_headings(options)[["length"]], " at each age (columns), by age at capture. ",
        "Lengths that fall down a column are Lee's phenomenon."
      )
    )
  )
}

class_keys <- function(x, options) {
  stats::setNames(list(class_cells(x)), heading_of(options, "length"))
}

key_caption <- "Numbers of aged fish by length class (rows) and age (columns)."

key_part <- function(x, options) {
  by <- groups_of(x)
  sorted <- take_rows(x, unlist(rows_by(x, c(by, "lower"))))
  c(
    title_block("Age-length key"),
    cross_table(
      c(key_columns(sorted, by, options), class_keys(sorted, options)), sorted$age,
      report_numbers(sorted$n), key_caption
    ),
    result_figure(
      x, options, "The age-length key.",
      x_title = heading_of(options, "age"), y_title = heading_of(options, "length")
    )
  )
}

key_table_part <- function(x, options) {
  c(
    title_block("Age-length key"),
    result_table(x, options, class_keys(x, options), age_columns(x), key_caption)
  )
}

composition_part <- function(x, options) {
  age <- heading_of(options, "age")
  c(
    title_block("Age composition"),
    result_table(
      x, options, c(age = age),
      c(
        n = "Fish aged", number = "Estimated number", proportion = "Proportion",
        proportion_se = "SE of proportion", mean_length_headings(options)["length"],
        length_se = "SE of mean"
      ),
      "Numbers and mean lengths at age in the sample. SE is the standard error."
    ),
    result_figure(x, options, "The age composition of the sample.", x_title = age),
    methods_block(paste(
      "The fish of each length class were shared among ages in the proportions of an age-length",
      "key. Standard errors are those of two-phase sampling."
    ))
  )
}

# The column of ages is the user's to name, and the result does not say which it was.
assigned_part <- function(x, options) {
  assigned <- x$age_assigned %in% TRUE
  age <- grep("^age$", names(x), ignore.case = TRUE, value = TRUE)
  c(
    title_block("Ages assigned from a key"),
    paragraph_block(
      sprintf(
        "Of %s fish, %s were given an age from the key.", with_commas(nrow(x)),
        with_commas(sum(assigned))
      ),
      "Assigned ages carry no more information than the key does."
    ),
    if (length(age) == 1) {
      counts <- summarise_by(x, age, function(own) {
        list(read = sum(!own$age_assigned), assigned = sum(own$age_assigned))
      })
      result_table(
        counts, options,
        stats::setNames(
          list(replace(report_cells(counts[[age]]), is.na(counts[[age]]), "No age")),
          heading_of(options, "age")
        ),
        c(read = "Not assigned", assigned = "Assigned"), "Numbers of fish at each age."
      )
    } else {
      data_frame_part(x, options)
    },
    methods_block(paste(
      "Unaged fish were given ages from an age-length key by the semi-random method",
      "(Isermann and Knight 2005)."
    ))
  )
}
