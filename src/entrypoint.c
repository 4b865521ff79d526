// Forwards R's registration call to the Rust library, which also keeps the linker from dropping it.

void R_init_fishcurves_extendr(void *dll);

void R_init_fishcurves(void *dll) {
    R_init_fishcurves_extendr(dll);
}
