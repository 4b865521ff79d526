# Rewrites R/extendr-wrappers.R from the installed library. Run it after changing the signature
# of a function marked #[extendr].
make_wrappers <- getNativeSymbolInfo(
  "wrap__make_fishcurves_wrappers",
  PACKAGE = getNamespaceInfo(loadNamespace("fishcurves"), "DLLs")[[1]]
)
wrappers <- .Call(make_wrappers, use_symbols = TRUE, package_name = "fishcurves")
writeLines(
  c("# Written by tools/wrappers.R: do not edit by hand.", trimws(wrappers)),
  "R/extendr-wrappers.R"
)
