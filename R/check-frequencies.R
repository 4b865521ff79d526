# What check_fit() reports of length frequencies.

frequency_checks <- function(view) {
  lapply(seq_along(view$id), function(i) {
    one <- narrow_view(view, i)
    own <- found_of(one$engine, one$id)
    found <- if (!is.na(one$logLik)) {
      signs <- lapply(names(wider_models), sign_finding, own)
      c(list(dispersion_finding(own), rival_finding(own, one)), signs)
    } else if (one$usable) {
      remedy <- if (one$status == "undetermined") "" else "Report the window with its K."
      list(new_finding("window", windows_text(own$windows), remedy))
    }
    found <- Filter(Negate(is.null), found)
    Filter(Negate(is.null), c(list(status_finding(one, found)), found))
  })
}

dispersion_finding <- function(own) {
  new_finding(
    "dispersion",
    paste0(
      "The counts vary ", format_numbers(own$dispersion, 2), " times as much as those of fish",
      " caught one by one would."
    ),
    if (own$dispersion > 1) {
      "The intervals allow for that. To tell schooling from misfit: plot(fit, type = \"fitted\")."
    } else {
      "The intervals need no widening."
    }
  )
}

better_by <- function(deviance) {
  paste0(" (deviance ", format_numbers(deviance, 2), " over the dispersion).")
}

rival_finding <- function(own, one) {
  if (!is.na(own$rival_K)) {
    close <- own$rival < frequency_rules$rival[["apart"]]
    new_finding(
      "rival",
      paste0(
        "The best rival has a K of ", format_numbers(own$rival_K, 2), ", against ",
        format_numbers(own$K, 2), ", and fits ", if (close) "only a little" else "clearly",
        " worse", better_by(own$rival)
      ),
      if (one$status == "undetermined") {
        "Aged or tagged fish could decide between them."
      } else if (close) {
        "Report K with its interval, and check it against any aged or tagged fish."
      } else {
        "Report it only if other studies favour it."
      }
    )
  }
}

sign_finding <- function(sign, own) {
  wider <- wider_models[[sign]]
  shown <- c(decisive_signs(own), "domed"[may_be_domed(own)], sign[own[[sign]] > wider$sign])
  if (sign %in% shown) {
    new_finding(
      wider$check,
      paste0(
        capitalise(wider$words), " fits better, with a K of ",
        format_numbers(own[[paste0(sign, "_K")]], 2), better_by(own[[sign]])
      ),
      paste0("If ", wider$when, ", fit again with ", wider$argument, ".")
    )
  }
}
