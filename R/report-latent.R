# What a report says of hidden ages.

latent_methods <- function(view) {
  engine <- view$engine
  if (!has_latent(engine)) {
    return(NULL)
  }
  latent <- engine$data$latent
  counts <- fitted_counts(view)
  c(
    if (counts$unaged > 0) {
      paste0(
        "Of ", with_commas(counts$aged + counts$unaged), " measured fish, ",
        with_commas(counts$aged),
        " were aged",
        if (latent$known) paste(", picked by length classes of width", plain_numbers(latent$width)),
        ". ",
        if (latent$empirical) {
          paste(
            "The likelihood of the aged fish was conditioned on the share of each class that was",
            "aged (Perreault and others 2020)."
          )
        } else {
          "Each unaged fish entered the likelihood as a draw from the mixture of the ages."
        }
      )
    },
    if (latent$readings) {
      paste(
        "Each reading was taken as the true age plus independent normal error with a constant",
        "coefficient of variation, rounded to a whole year, and the likelihood was summed over",
        "true ages."
      )
    },
    "The share of each age was estimated freely, along with the curve."
  )
}

composition_blocks <- function(fit, view, options) {
  if (!has_latent(view$engine) || !has_few_groups(view) || !any(view$usable)) {
    return(NULL)
  }
  shares <- age_composition(fit, options$level)
  shares[c("estimate", "conf.low", "conf.high")] <- round(
    100 * shares[c("estimate", "conf.low", "conf.high")], 1
  )
  shares <- shares[order(shares$age), ]
  whose <- group_names(shares, by_columns(shares))
  cross_table(
    list(Age = plain_numbers(shares$age)),
    in_order(replace(whose, whose == "", "Percent (interval)")),
    sprintf("%.1f (%.1f to %.1f)", shares$estimate, shares$conf.low, shares$conf.high),
    paste0(
      "The percentage of the measured fish at each age, with ", percent_text(options$level),
      " intervals."
    )
  )
}
