import shutil
from xml.etree import ElementTree

from support import DATA, EXAMPLES, Case

HEAD = "protocol,model,K,D,L,q,joint_privacy,guess_probability,queries\n"
ROW = "augmented,I,4,2,1,5,fails,1/4,128\n"


class Check(Case):
    def test_what_verify_writes_is_a_baseline(self):
        for options in ["", "--timings", "--numbers decimal", "--engine sample -D 2 -L 1"]:
            protocols = "direct" if "sample" in options else "mds,direct,grs-first"
            self.jplt(f"verify --protocol {protocols} -K 3..4 -q 2..4 --output base.csv {options}", 1)
            self.assertIn("0 differ, 0 undecided", self.jplt("check base.csv").stdout)

    def test_an_infinite_ratio_however_it_is_spelled(self):
        top = "protocol,model,K,D,L,q,assumed,max_ratio\n"
        statuses = {"inf": 0, "Inf": 0, "+Inf": 0, "Infinity": 0, "\u221e": 0, "3": 1, "-Inf": 2}
        for ratio, status in statuses.items():
            self.write("base.csv", f"{top}augmented,signs,4,2,1,5,NA,{ratio}\n".encode())
            self.jplt("check base.csv", status)

    def test_one_changed_fraction_fails(self):
        self.write("base.csv", (DATA / "large.csv").read_text().replace("77/339", "77/338"))
        self.assertEqual(self.rows("check base.csv --output /dev/stdout", 1), [dict(
            cell="mds I code K=7 D=6 L=3 q=11", column="max_posterior", expected="77/338", found="77/339", row="10")])

    def test_a_sabotaged_protocol_turns_it_red(self):
        shutil.copy(EXAMPLES / "repaired.py", self.folder / "mine.py")
        self.jplt("verify --protocol mine.py -K 3 -D 2 -L 1 -q 3 --output base.csv")
        self.jplt("check base.csv --protocol mine.py")
        self.write("mine.py", self.read("mine.py").replace("is_mds(padding)", "rank(padding)"))
        self.jplt("check base.csv --protocol mine.py --output junit.xml", 1)
        failure = ElementTree.parse(self.folder / "junit.xml").find(".//testcase/failure")
        self.assertIn("joint_privacy: expected holds, found fails", failure.text)

    def test_junit_cases_have_names_of_their_own(self):
        self.write("base.csv", "protocol,K,D,L,q,joint_privacy\n" + "mds,3,2,1,3,holds\n" * 2 + "mds,3,2,1,3,fails\n")
        self.jplt("check base.csv --output junit.xml", 1)
        cases = ElementTree.parse(self.folder / "junit.xml").findall(".//testcase")
        cell = "mds I code K=3 D=2 L=1 q=3"
        self.assertEqual([(case.get("name"), len(case)) for case in cases],
                         [(cell, 0), (cell + " (2)", 0), (cell + " (3)", 1)])

    def test_dropping_the_random_basis_turns_it_red(self):
        for view, status in [("", 1), ("--view code", 0)]:
            shutil.copy(EXAMPLES / "repaired.py", self.folder / "mine.py")
            self.jplt(f"verify --protocol mine.py -K 3 -D 2 -L 1 -q 3 --output base.csv {view}")
            self.write("mine.py", self.read("mine.py").replace("return random_basis", "return Query"))
            self.jplt("check base.csv --protocol mine.py", status)

    def test_a_view_is_not_imposed_unless_it_was_asked_for(self):
        self.write("mine.py", (EXAMPLES / "repaired.py").read_text().replace("return random_basis", "return Query"))
        table = "protocol,view,K,D,L,q,joint_privacy{}\n{},code,3,2,1,3,holds{}\n"
        self.write("base.csv", table.format("", "mine.py", ""))
        self.assertIn("view: expected code, found matrix", self.jplt("check base.csv --protocol mine.py", 1).stdout)
        self.write("base.csv", table.format(",view_asked", "mine.py", ",yes"))
        self.assertIn("basis was not examined", self.jplt("check base.csv --protocol mine.py").stderr)
        self.write("base.csv", table.format("", "grs", ""))
        self.assertIn("basis was not examined", self.jplt("check base.csv").stderr)
        cell = "verify --protocol mine.py -K 3 -D 2 -L 1 -q 3"
        self.assertIn("basis was not examined", self.jplt(cell + " --view code").stdout)
        self.assertNotIn("basis was not examined", self.jplt(cell, 1).stdout)

    def test_no_row_is_skipped(self):
        wrong = ROW.replace("1/4", "1/3")
        for content in [(HEAD + wrong + ROW).replace("\n", "," * 12 + "\n"), HEAD + wrong.replace(",", ";") + ROW,
                        HEAD + ROW + '"' + wrong.strip().replace(",", '"\t"') + '"\n',
                        HEAD + wrong + (HEAD + ROW * 5).replace(",", ";")]:
            self.write("base.csv", content)
            self.assertIn("1 differs", self.jplt("check base.csv", 1).stdout)
        for content, phrase in [(wrong + HEAD + ROW, "row 1: this row stands above the header"),
                                (HEAD + ROW + HEAD.replace("D,L", "L,D") + ROW, "row 3: this header differs")]:
            self.write("base.csv", content)
            self.refused("check base.csv", phrase)

    def test_a_baseline_never_starts_a_program(self):
        self.write("mine.py", "open('started', 'w')")
        self.write("base.csv", HEAD + ROW.replace("augmented", "mine.py"))
        self.refused("check base.csv", "base.csv, row 2", "never starts a program")
        self.write("base.csv", HEAD + ROW)
        self.refused("check base.csv --protocol mine.py", "would not be checked")
        self.assertFalse((self.folder / "started").exists())

    def test_nothing_to_check_is_never_a_pass(self):
        for content, phrase in [("", "no rows"), (HEAD, "no rows"),
                                ("protocol,K,D,L,q,runs\nmds,3,2,1,3,5\n", "no result column"),
                                (HEAD + "mds,I,3,2,1,3,,,\n", "no result is filled in"),
                                (HEAD.replace("privacy", "privcy") + ROW, "did you mean 'joint_privacy'")]:
            self.write("base.csv", content)
            self.refused("check base.csv", phrase)
        self.write("base.csv", "protocol,K,D,L,q,status\naugmented-fixed,14,8,4,17,undecided\n")
        self.jplt("check base.csv", 3)

    def test_files_as_people_save_them(self):
        plain = HEAD + ROW.replace("1/4", "1/3")
        expected = self.jplt("check -", 1, input=plain.encode()).stdout
        self.assertIn("guess_probability: expected 1/3, found 1/4", expected)
        for content in [plain.encode("utf-8-sig"), plain.encode("utf-16"), plain.encode("utf-16-be"),
                        ("Résultats – été\n\n" + plain).encode("cp1252"), plain.replace("\n", "\r").encode(),
                        plain.replace(",", ";").replace("\n", "\r\n\r\n").encode(), plain.upper().encode(),
                        plain.replace(",", "\t").replace("128", "NA").encode(),
                        plain.replace(",", " , ").replace("128", '"1.28e2"').encode()]:
            self.assertEqual(self.jplt("check -", 1, input=content).stdout, expected)
        self.jplt("check -", input=(HEAD + ROW).replace(",", ";").replace("1/4", "0,25").encode())

    def test_what_a_spreadsheet_mangled_is_named(self):
        for date in ["4-Jan", "Jan-04", "1/4/2026", "2026-01-04", "04.01.2026", "46026", "01. Apr"]:
            self.write("base.csv", HEAD + ROW.replace("1/4", date))
            self.refused("check base.csv", "base.csv, row 2, column 8", "turned into a date")
        for row in ["mds,I,7,5,2,9,fails,,1.60432E+09\n", "mds,I,10,5,2,13,fails,,182557156678042000\n"]:
            self.write("base.csv", HEAD + row)
            self.refused("check base.csv", "row 2, column 9", "rounded")
        for count, status in [("6.1392e+10", 0), ("6.2e+11", 1)]:
            self.write("base.csv", f"protocol,K,D,L,q,queries\nmds,7,6,3,11,{count}\n")
            self.jplt("check base.csv", status)

    def test_update_keeps_what_it_does_not_own(self):
        self.write("base.csv", "Pinned results\n" + HEAD.replace("\n", ",comment\n")
                   + 'augmented,I,4,2,1,5,holds,4-Jan,,"mine, all mine"\npir,II,2,1,1,2,,,,NA\n')
        self.jplt("check base.csv --update")
        self.assertEqual(self.read("base.csv").splitlines(), [
            "Pinned results", HEAD.strip() + ",comment", 'augmented,I,4,2,1,5,fails,1/4,,"mine, all mine"',
            "pir,II,2,1,1,2,holds,1/2,1,NA"])
        self.jplt("check base.csv")

    def test_files_of_the_first_format_versions_still_open(self):
        for file in (DATA / "formats").iterdir():
            shutil.copy(file, self.folder)
        self.jplt("check baseline-1.csv")
        self.assertEqual(self.rows("verify --protocol protocol-1.json")[0]["download"], "35/8")
        rows = self.rows("posterior --query witness-1.csv --protocol mds -D 6 -L 3 -q 9")
        self.assertEqual(rows[0]["posterior"], "1/4")
        done = self.jplt("verify --protocol mds -K 7 -D 6 -L 3 -q 2,9,11 --resume resume-1.jsonl --output new.csv", 1)
        self.assertIn("3 of 3 cells are taken", done.stderr)
        self.jplt("check new.csv")
