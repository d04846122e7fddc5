# SPDX-License-Identifier: GPL-2.0
"""check: what shows only when the rules of a chain are read together."""
from test_check import CheckTest

WEB = "-p tcp --dport 443"
SEARCH = "-m string --algo set --icase --string s"
ALLOW = f"-A OUTPUT {WEB} {SEARCH} -j ACCEPT"
DENY = f"-A OUTPUT {WEB} -j DROP"
UNLESS = f"-A OUTPUT {WEB} -m string --algo fast ! --string example.com"
INNER = [f"-A web {SEARCH} -j RETURN", "-A web -j REJECT"]


class AllowLists(CheckTest):
    def reports(self, lines, program="iptables "):
        text = "".join(program * line.startswith("-") + line + "\n" for line in lines)
        return [(rule["line"], finding["cause"].split(" but ")[1].split(" also ")[0])
                for rule in self.rules(text, status=0) for finding in rule["findings"]
                if finding["code"] == "drops-syn"]

    def test_the_syn_is_dropped(self):
        for lines, line, culprit in [
            ([ALLOW, DENY], 1, "line 2"),
            ([ALLOW, ALLOW + " -m comment --comment -x", "-A OUTPUT -j REJECT"], 1, "line 3"),
            ([ALLOW, "-A OUTPUT -p tcp -m multiport --dports 80,400:500 -j DROP"], 1, "line 2"),
            ([ALLOW, f"-A OUTPUT {WEB} --syn -j REJECT --reject-with tcp-reset"], 1, "line 2"),
            ([DENY, ALLOW.replace("-A", "-I")], 2, "line 1"),
            (["-P OUTPUT DROP", ALLOW], 2, "line 1"),
            (["*filter", ":OUTPUT DROP [0:0]", ALLOW, "COMMIT"], 3, "line 2"),
            ([f"{UNLESS} -j DROP"], 1, "this rule"),
            ([f"{ALLOW} -s 192.0.2.1 -o eth0", f"{DENY} -o eth0"], 1, "line 2"),
            ([f"-A OUTPUT {WEB} -j web", *INNER], 2, "line 3"),
            ([ALLOW, DENY, f"-A OUTPUT {WEB} --syn -j ACCEPT"], 1, "line 2"),
            (["-A OUTPUT -o lo -j ACCEPT", "-A OUTPUT -p udp -j ACCEPT",
              "-A OUTPUT -p tcp --dport 22 -j ACCEPT", "-A OUTPUT -p tcp ! --syn -j ACCEPT",
              "-A OUTPUT -m conntrack --ctstate RELATED,ESTABLISHED -j ACCEPT",
              "-A INPUT -j ACCEPT", "-A OUTPUT -j LOG", ALLOW, DENY], 8, "line 9"),
        ]:
            for program in ["", "iptables ", "$IPT "][:1 if "COMMIT" in lines else 3]:
                self.assertEqual(self.reports(lines, program), [(line, culprit)], lines)

    def test_a_loop_is_reported_once(self):
        self.assertEqual(self.reports(
            ["for s in a b; do", ALLOW.replace("string s", "string $s"), "done", DENY]),
            [(2, "line 4")])

    def test_the_syn_may_pass(self):
        passes = ["--syn", "-m state --state NEW", "--tcp-flags SYN,ACK SYN", "-d 192.0.2.1",
                  "-m connbytes --connbytes 0:3", "-m length --length 0:80"]
        spared = ["! --syn", "--tcp-flags PSH PSH", "-m state --state ESTABLISHED", "$MORE",
                  "-m length --length 100:", "-d 192.0.2.1", "-t mangle", "-m connmark --mark 1"]
        for lines in [
            *([f"-A OUTPUT {WEB} {how} -j ACCEPT", ALLOW, DENY] for how in passes),
            *([ALLOW, f"{DENY} {how}"] for how in spared),
            *([f"{UNLESS} {how} -j DROP"] for how in spared[:5]),
            [ALLOW], [ALLOW, DENY.replace("443", "80")], [ALLOW, DENY.replace("OUTPUT", "INPUT")],
            [ALLOW, "ip6tables " + DENY], [ALLOW, "$IPT6 " + DENY],
            [ALLOW, DENY, "-I OUTPUT -p tcp --syn -j ACCEPT"],
            ["-P OUTPUT DROP", ALLOW, "-P OUTPUT ACCEPT"], ["-A OUTPUT -j other", ALLOW, DENY],
            ["-A $CHAIN --syn -j ACCEPT", ALLOW, DENY], ["-A OUTPUT $RULE", ALLOW, DENY],
            ["-A OUTPUT -p tcp --dport https -j ACCEPT", ALLOW, DENY],
            [ALLOW.replace("tcp", "udp"), DENY.replace("tcp", "udp")],
            [ALLOW.replace("--dport", "--sport"), "-A OUTPUT -j DROP"],
            [f"-A OUTPUT {WEB} -m string --algo fast --hex-string '|020405b4|' -j ACCEPT", DENY],
            INNER, [f"-A OUTPUT {WEB} ! --syn -j web", *INNER],
            ["-A OUTPUT -p tcp --syn -j ACCEPT", f"-A OUTPUT {WEB} -j web", *INNER],
            [f"-A web {WEB} -j web", *INNER],
            [f"-A OUTPUT {WEB} -m connmark ! --mark 1/1 {SEARCH} -j CONNMARK --set-mark 1/1",
             f"-A OUTPUT {WEB} -m connmark ! --mark 1/1 --tcp-flags PSH PSH -j REJECT"],
        ]:
            self.assertEqual(self.reports(lines), [], lines)
