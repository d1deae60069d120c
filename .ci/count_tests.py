"""Adds up the .trx files below a folder. Fails if a run is empty, or if any test failed or was skipped."""
import sys
from pathlib import Path
from xml.etree import ElementTree

runs = {path: ElementTree.parse(path).findall(".//{*}UnitTestResult") for path in Path(sys.argv[1]).rglob("*.trx")}
results = [result for run in runs.values() for result in run]
bad = [result for result in results if result.get("outcome") != "Passed"]
skipped = sum(result.get("outcome") == "NotExecuted" for result in bad)

for result in bad:
    print(f"{result.get('outcome')}: {result.get('testName')}: {result.findtext('.//{*}Message', '')}")
print(f"{len(results) - len(bad)} passed, {len(bad) - skipped} failed, {skipped} skipped")
if not runs or not all(runs.values()):
    sys.exit("A run found no tests.")
if bad:
    sys.exit("Every test must run and pass here.")
