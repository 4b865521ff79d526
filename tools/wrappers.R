# Rewrites R/extendr-wrappers.R from the installed library. Run it after changing the signature
# of a function marked #[extendr].
make_wrappers <- getNativeSymbolInfo(
  "wrap__make_fishcurves_wrappers",
  PACKAGE = getNamespaceInfo(loadNamespace("fishcurves"), "DLLs")[[1]]
)
writeLines(
  trimws(.Call(make_wrappers, use_symbols = TRUE, package_name = "fishcurves"), "right"),
  "R/extendr-wrappers.R"
)
