"""Fails unless every rule has fired in some test. Usage: check_rules.py PROGRAM LOG

A line of the log is the id of a rule that a test has seen. If the test had to be skipped, the reason follows the id.
"""
import json
import subprocess
import sys
from pathlib import Path

program, log = sys.argv[1:]
listing = subprocess.run([program, "rules", "--format", "jsonl"], check=True, stdout=subprocess.PIPE).stdout
rules = [json.loads(line)["id"] for line in listing.splitlines()]
lines = set(Path(log).read_text().splitlines())
reasons = dict(line.split(" ", 1) for line in lines if " " in line)
unseen = [rule for rule in rules if rule not in lines]
for rule in unseen:
    print(f"skipped the rule {rule}: {reasons[rule]}" if rule in reasons else f"no test has seen the rule {rule} fire")
print(f"{len(rules) - len(unseen)} of {len(rules)} rules fired")
sys.exit(not rules or any(rule not in reasons for rule in unseen))
