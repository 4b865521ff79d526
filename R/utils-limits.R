#' Limits on the size of a job
#'
#' A request past one of these limits is refused at once, with an error of class
#' `fishcurves_error_limit`, before any memory is set aside for it.
#'
#' | What | Limit |
#' | --- | --- |
#' | Rows of data of any kind; fish behind a table that is resampled | 100 million |
#' | Groups in a fit | 100,000 |
#' | Effects of covariates | 500 |
#' | With [length_stratified()] or [readings()]: ages; pairs of size limits | 150; 12 |
#' | In a group of [fit_length_frequency()]: length classes; dates; years spanned | 400; 600; 100 |
#' | Years spanned by a [productivity_trend()] | 1,000 |
#' | Groups in [compare_groups()] | 40 |
#' | Bootstrap replicates, simulations, or draws per chain | 1 million |
#' | Chains; cores | 64; 1,024 |
#' | Numbers in one result (rows of predictions, draws by terms or by fish) | 200 million |
#' | The largest value of a column that is fitted | between 1e-30 and 1e30 |
#' | A text file in [read_fish()] | 1 GB; 200 million cells; 100,000 columns |
#' | Rows from [raise_catch()]; draws times years in [stock_series()] | 10 million |
#' | Values in the ageing functions | 1e-50 to 1e50 |
#' | Rings lost in [restore_rings()]; cells in a printed [age_length_key()] | 50; 1 million |
#'
#' Long work shows a progress bar in interactive use, and stops on an interrupt.
#'
#' @section Parallel work:
#' `cores` (default `getOption("fishcurves.cores", 1)`) sets the threads that share groups,
#' replicates or chains. Results never depend on it. Threads end with the call, so
#' `parallel::mclapply()` is safe afterwards. A fit is plain R data, and can be sent between
#' machines. On a cluster, use the future package: set a plan, and call fishcurves inside
#' `future::future()`.
#'
#' @section Stored results:
#' A fit or posterior saved with [saveRDS()] holds its data and a format version, and opens in
#' every later release. One from a newer release gives an error that asks you to update.
#'
#' @name fishcurves_limits
#' @examples
#' fit <- fit_growth(length ~ age, corvina[corvina$set == 2, ], models = "gompertz")
#' try(bootstrap_fit(fit, times = 1e9))
NULL

limits <- list(
  rows = 1e8, groups = 1e5, compared = 40, replicates = 1e6, chains = 64, cores = 1024,
  cells = 2e8, effects = 500, ages = 150, gears = 12, years = 1000, magnitude = 1e30
)
