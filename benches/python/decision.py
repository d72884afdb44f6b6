"""One request that one rule permits, from Python, beside cedarpy. Both have parsed their rules beforehand."""

import argparse
from datetime import datetime, timezone
from functools import partial

import cedarpy
import rel_translator as rel
from kit import medians

END = 1_798_761_599
AT = datetime(2026, 6, 1, tzinfo=timezone.utc)


def ours(rules: int) -> rel.Compiled:
    end = {"@value": datetime.fromtimestamp(END, timezone.utc).isoformat(), "@type": "xsd:dateTime"}
    constraints = [
        {"leftOperand": "resolution", "operator": "lteq", "rightOperand": 5},
        {"leftOperand": "dateTime", "operator": "lteq", "rightOperand": end},
    ]
    permissions = [
        {"action": "print", "target": f"cid:work-{it}", "assignee": f"urn:example:user-{it}", "constraint": constraints}
        for it in range(rules)
    ]
    policy = {"@context": "http://www.w3.org/ns/odrl.jsonld", "@type": "Set", "uid": "urn:example:policy"}
    return rel.Licences(rel.Licence.parse({**policy, "permission": permissions})).compile()


def theirs(rules: int) -> cedarpy.PolicySet:
    return cedarpy.PolicySet.from_str(
        "".join(
            f'permit(principal == User::"user-{it}", action == Action::"print", resource == Work::"work-{it}")'
            f" when {{ context.resolution <= 5 && context.at <= {END} }};"
            for it in range(rules)
        )
    )


def compare(rules: int, calls: int, rounds: int) -> None:
    compiled, policies, entities = ours(rules), theirs(rules), cedarpy.Entities.from_json_str("[]")
    at = int(AT.timestamp())

    def decide(at: datetime | int, resolution: int = 3, calls: int = calls) -> bool:
        for _ in range(calls):
            decision = compiled.decide(
                "print", "cid:work-0", party="urn:example:user-0", at=at, context={"resolution": resolution}
            )
        return decision.permitted

    def authorize(resolution: int = 3, calls: int = calls) -> bool:
        scope = {"principal": 'User::"user-0"', "action": 'Action::"print"', "resource": 'Work::"work-0"'}
        for _ in range(calls):
            request = {**scope, "context": {"resolution": resolution, "at": at}}
            answer = cedarpy.is_authorized(request, policies, entities)
        return answer.allowed

    for resolution, expected in (5, True), (6, False):
        assert decide(at, resolution, 1) == decide(AT, resolution, 1) == authorize(resolution, 1) == expected
    times = medians(rounds, authorize, partial(decide, at), partial(decide, AT))
    cedar, *others = (taken / calls * 1e6 for taken in times)
    print(f"rules: {rules}; cedarpy.is_authorized: {cedar:.2f} µs")
    for name, taken in zip(("seconds", "a datetime"), others, strict=True):
        print(f"  Compiled.decide, `at` as {name}: {taken:.2f} µs, {cedar / taken:.1f} times faster")


if __name__ == "__main__":
    flags = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    flags.add_argument("--rules", type=int, nargs="+", default=[1, 100], help="how many")
    flags.add_argument("--calls", type=int, default=10_000, help="in one round")
    flags.add_argument("--rounds", type=int, default=11, help="how often each is timed")
    given = flags.parse_args()
    for count in given.rules:
        compare(count, given.calls, given.rounds)
