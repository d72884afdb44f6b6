"""Runs compiled policies through histories on real engines, as docs/reference/engines.md tells a caller to.

Reads a list of jobs as JSON, and prints for each job and engine the meters charged at each step, or null for a denial.
"""

import calendar
import copy
import json
import math
import sys
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from typing import Any

import cedarpy
import regopy  # type: ignore[import-untyped]
import regorus  # type: ignore[import-untyped]

Json = dict[str, Any]
Charge = list[str] | None
# Takes a use with its readings, and a fault to put in the request.
Engine = Callable[[Json, Json | None], Charge]

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def plus_months(at: int, months: int) -> int:
    start = EPOCH + timedelta(seconds=at)
    year, month = divmod(start.year * 12 + start.month - 1 + months, 12)
    day = min(start.day, calendar.monthrange(year, month + 1)[1])
    return int((start.replace(year=year, month=month + 1, day=day) - EPOCH).total_seconds())


def advanced(meter: Json, reading: int, use: Json) -> int:
    match meter["kind"]:
        case "count" | "timed_count":
            return reading + 1
        case "budget":
            return reading + int(max(math.ceil(use["lasts"]), meter["quantum"]))
        case "span":
            return reading or int(use["at"])
        case "deadline":
            return reading or plus_months(use["at"], meter["months"]) + int(meter["seconds"])
    raise ValueError(meter)


def spoilt(fields: Json, fault: Json | None) -> Json:
    """The fields with one value replaced, or left out if the fault gives none."""
    if fault is None:
        return fields
    holder = fields = copy.deepcopy(fields)
    *path, key = fault["path"]
    for step in path:
        holder = holder.setdefault(step, {})
    holder.pop(key, None)
    if "value" in fault:
        holder[key] = fault["value"]
    return fields


def charge_of(allow: object, charge: list[str]) -> Charge:
    assert allow is True or (allow is False and not charge), (allow, charge)
    return charge if allow else None


def on_regorus(job: Json) -> Engine:
    engine = regorus.Engine()
    engine.add_policy("licence.rego", job["policy"])

    def decide(use: Json, fault: Json | None) -> Charge:
        engine.set_input_json(json.dumps(spoilt(use, fault)))
        return charge_of(engine.eval_rule("data.licence.allow"), engine.eval_rule("data.licence.charge"))

    return decide


def on_rego_cpp(job: Json) -> Engine:
    engine = regopy.Interpreter()
    engine.add_module("licence.rego", job["policy"])
    bundle = engine.build("answer = [data.licence.allow, data.licence.charge]")

    def decide(use: Json, fault: Json | None) -> Charge:
        engine.set_input_term(json.dumps(spoilt(use, fault), ensure_ascii=use["at"] % 2 == 0))
        return charge_of(*json.loads(str(engine.query_bundle(bundle)))["bindings"]["answer"])

    return decide


def above(members: list[Any], links: Json) -> list[str] | None:
    """All that the use puts these members in, or None if it says nothing of them."""
    wholes = [whole for member in members for whole in links.get(member, [])]
    for name in wholes:
        wholes.extend(whole for whole in links.get(name, []) if whole not in wholes)
    return wholes if any(member in links for member in members) else None


def cedar_context(use: Json, attributes: list[Json]) -> Json:
    values, collections = {}, {}
    for attribute in attributes:
        name = attribute["name"]
        if (value := use["context"].get(name)) is None:
            continue
        collections[name] = above(value if isinstance(value, list) else [value], use["part_of"])
        if attribute["type"] == "decimal" and isinstance(value, int | float):
            value = {"__extn": {"fn": "decimal", "arg": f"{value:.4f}"}}
        if attribute["list"] and attribute["type"] == "text":
            value = value + [part.strip() for text in value if "," in text for part in text.split(",")]
        values[name] = value
    sides = {side: above([use.get(side)], use["part_of"]) for side in ("asset", "party")}
    context = {key: use[key] for key in ("at", "used", "fulfilled", "violated")}
    part_of = stated(sides) | {"context": stated(collections)}
    return context | {"lasts": math.ceil(use["lasts"]), "context": values, "part_of": part_of}


def stated(fields: Json) -> Json:
    return {key: value for key, value in fields.items() if value is not None}


def on_cedar(job: Json) -> Engine:
    for text in (job["schema"], job["json_schema"]):
        validation = cedarpy.validate_policies(job["policy"], text)
        assert validation.validation_passed, [str(error) for error in validation.errors]
    policies, schema = cedarpy.PolicySet.from_str(job["policy"]), cedarpy.Schema.from_str(job["schema"])
    parsed = json.loads(cedarpy.policies_to_json_str(job["policy"]))["staticPolicies"]
    actions = json.loads(job["json_schema"])[""]["actions"]

    def decide(use: Json, fault: Json | None) -> Charge:
        request = {
            "principal": {"type": "Party", "id": use.get("party", "")},
            "action": {"type": "Action", "id": use["action"]},
            "resource": {"type": "Asset", "id": use["asset"]},
            "context": spoilt(cedar_context(use, job["attributes"]), fault),
        }
        answer = cedarpy.is_authorized(request, policies, [])
        if fault is None and use["is_well_typed"] and use["action"] in actions:
            checked = cedarpy.is_authorized(request, policies, [], schema)
            assert checked.allowed == answer.allowed and not checked.diagnostics.errors, checked.diagnostics.errors
        charges = {parsed[reason]["annotations"]["charge"] for reason in answer.diagnostics.reasons}
        assert len(charges) == answer.allowed, f"the policies that decided disagree: {charges}"
        return [name for name in charges.pop().split(",") if name] if answer.allowed else None

    return decide


def run(job: Json, decide: Engine) -> list[Charge]:
    meters = {meter["name"]: meter for meter in job["meters"]}
    used = dict.fromkeys(meters, 0)
    charges = []
    for step in job["steps"]:
        charges.append(charge := decide(step["use"] | {"used": used}, step["fault"]))
        for name in charge if charge and step["happens"] else []:
            used[name] = advanced(meters[name], used[name], step["use"])
    return charges


ENGINES: dict[str, dict[str, Callable[[Json], Engine]]] = {
    "rego": {"Regorus": on_regorus, "rego-cpp": on_rego_cpp},
    "cedar": {"Cedar": on_cedar},
}


def main() -> None:
    answers = []
    for job in json.load(sys.stdin):
        try:
            answers.append({name: run(job, load(job)) for name, load in ENGINES[job["to"]].items()})
        except Exception as error:
            error.add_note(job["policy"])
            raise
    json.dump(answers, sys.stdout)


if __name__ == "__main__":
    main()
