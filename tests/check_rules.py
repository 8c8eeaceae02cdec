"""Fails unless every rule has fired in some test. Usage: check_rules.py PROGRAM LOG

The log holds the id of each rule that a test has seen.
"""
import json
import subprocess
import sys
from pathlib import Path

program, log = sys.argv[1:]
listing = subprocess.run([program, "rules", "--format", "jsonl"], check=True, stdout=subprocess.PIPE).stdout
rules = [json.loads(line)["id"] for line in listing.splitlines()]
seen = set(Path(log).read_text().split())
unseen = [rule for rule in rules if rule not in seen]
for rule in unseen:
    print(f"no test has seen the rule {rule} fire")
print(f"{len(rules) - len(unseen)} of {len(rules)} rules fired")
sys.exit(not rules or bool(unseen))
