# The papers' tables, typed in. Run from the package's root; the sources are in R/data-papers.R.

conabio <- data.frame(age = 1:9, length = c(253, 281, 308, 693, 722, 744, 753, 740, 750))
means_only <- function(set, age, length) data.frame(set, age, length, n = NA_integer_, sd = NA)
corvina <- rbind(
  means_only(1L, 1:8, c(160, 295, 398, 480, 550, 600, 648, 689)),
  means_only(2L, 1:9, c(307, 441, 537, 615, 681, 728, 779, 896, 882)),
  means_only(3L, conabio$age, conabio$length),
  data.frame(
    set = 4L, conabio,
    n = c(6L, 66L, 21L, 60L, 144L, 139L, 34L, 2L, 1L), sd = c(24, 53, 56, 55, 50, 47, 46, 28, NA)
  )
)

croaker <- data.frame(
  group = rep(c("all", "females", "males"), each = 15),
  age = c(1:13, 15L, 16L),
  length = c(
    161.6, 210.0, 326.7, 375.3, 389.9, 394.3, 407.7, 402.1, 400.8, 430.8, 439.3, 448.6, 452.5,
    470.0, 447.5,
    214.3, 222.2, 312.8, 385.0, 410.6, 404.3, 429.7, 414.7, 414.1, 430.0, 453.8, 447.1, 480.0,
    470.0, 460.0,
    223.8, 198.6, 346.5, 368.4, 376.7, 386.1, 391.3, 395.5, 392.4, 431.3, 435.0, 451.3, 425.0,
    470.0, 435.0
  ),
  n = as.integer(c(
    73, 187, 75, 104, 87, 40, 21, 29, 18, 6, 7, 11, 2, 2, 2,
    21, 109, 44, 43, 34, 18, 9, 10, 7, 2, 4, 7, 1, 1, 1,
    4, 48, 31, 60, 53, 22, 12, 19, 11, 4, 2, 4, 1, 1, 1
  ))
)

sailfish <- data.frame(
  age = 1:11,
  length = c(65.1, 102.8, 125.4, 142.4, 151.8, 161.3, 164.8, 168.7, 172.8, 173.8, 187.5),
  length_linear = c(88.5, 124.8, 148.3, 167.3, 176.0, 187.8, 194.4, 199.0, 206.5, 212.4, 223.9)
)

sailfish_key <- read.table(col.names = c("length", paste0("age_", 1:11)), text = "
   80  1  0  0  0  0  0  0  0  0  0  0
   85  0  2  0  0  0  0  0  0  0  0  0
   90  0  0  0  0  0  0  0  0  0  0  0
   95  0  0  0  0  0  0  0  0  0  0  0
  100  0  0  0  0  0  0  0  0  0  0  0
  105  0  0  0  0  0  0  0  0  0  0  0
  110  1  0  0  0  0  0  0  0  0  0  0
  115  0  2  0  0  0  0  0  0  0  0  0
  120  0  1  1  0  0  0  0  0  0  0  0
  125  0  0  0  0  0  0  0  0  0  0  0
  130  0  0  2  1  1  0  0  0  0  0  0
  135  0  0  0  1  1  0  0  0  0  0  0
  140  0  0  2  5  6  2  0  0  0  0  0
  145  0  0  4  2  9  7  2  0  0  0  0
  150  0  0  1  7 12  9  5  1  0  1  0
  155  0  0  3 10 27 10  7  2  0  1  0
  160  0  0  1 18 30 11  4  3  3  1  0
  165  0  0  2  8 28 21  5  4  5  0  0
  170  0  0  0  3 28 23 18  4  3  0  0
  175  0  0  0  5  8 11  6  5  2  0  2
  180  0  0  0  4  4  9  7  2  3  2  1
  185  0  0  0  2  0  7  2  2  1  1  1
  190  0  0  0  1  0  0  2  2  0  0  1
  195  0  0  0  0  0  0  3  0  0  1  1
  200  0  0  0  0  0  0  0  0  0  1  0
  205  0  0  0  0  0  0  0  0  1  1  0
  210  0  0  0  0  0  0  0  0  0  0  0
  215  0  0  0  0  0  0  0  0  0  1  0
  220  0  0  0  0  0  0  0  0  0  0  1
")

snapper <- data.frame(
  age = 1:7,
  length = c(15.31, 25.8, 27.16, 38.26, 45.92, 52.23, 54.93),
  n = c(7L, 6L, 51L, 76L, 37L, 8L, 3L)
)

study <- function(study, region, asymptote) data.frame(study, region, Linf = asymptote)
snapper_studies <- rbind(
  study("Cantarell 1982", "Yucatan", 53.0),
  study("Johnson 1983", "Florida", 45.0),
  study("Lopez and Garduno 1985", "Yucatan", 55.5),
  study("Mexicano-Cintora 1986", "Yucatan", 48.1),
  study("Manooch and Drennon 1987", "Virgin Islands and Puerto Rico", 50.3),
  study("Carrillo de Albornoz and Ramiro 1988", "Southeast Cuba", 69.6),
  study("Dennis 1991", "Puerto Rico", 53.4),
  study("Carrillo de Albornoz 1999", "Southwest Cuba", 62.0),
  study("Mexicano-Cintora 1999", "North Yucatan, 1985", c(50.7, 44.9, 49.5)),
  study("Mexicano-Cintora 1999", "North Yucatan, 1986", c(44.0, 43.0, 42.1)),
  study("Mexicano-Cintora 1999", "North Yucatan, 1987", c(51.1, 47.5, 48.7)),
  study("Araujo et al. 2002", "Central Brazil", 56.7),
  study("Garcia et al. 2003", "Florida", 60.7),
  study("Aguirre-Garcia et al. 2004", "Quintana Roo", 50.0),
  study("Allman et al. 2005", "Florida", 41.0),
  study("Leite Jr. et al. 2005", "East Brazil", 56.7),
  study("Mattos and Maynou 2009", "Northeast Brazil", 76.6),
  study("Gutierrez-Benitez 2012", "Veracruz", 68.6)
)

for (name in c("corvina", "croaker", "sailfish", "sailfish_key", "snapper", "snapper_studies")) {
  save(list = name, file = file.path("data", paste0(name, ".rda")), compress = "bzip2")
}
