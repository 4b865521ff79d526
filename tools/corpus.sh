#!/bin/sh
# Checks that the installed package reaches the best known likelihoods on the corpus of real data,
# and that its default answers and intervals there are sensible.
set -eu

checker="${FISHCURVES_CORPUS:-}/check-optimum.R"
if [ -z "${FISHCURVES_CORPUS:-}" ] || [ ! -f "$checker" ]; then
  echo "Skipping the corpus checks: set FISHCURVES_CORPUS to the absolute path of the corpus."
  exit 0
fi

status=0
for collection in growth recruitment ram; do
  echo "Corpus: $collection"
  Rscript "$checker" "$collection" || status=1
done
echo "Corpus: default answers"
Rscript tools/corpus-answers.R || status=1
echo "Corpus: intervals"
Rscript tools/test.R corpus || status=1
exit $status
