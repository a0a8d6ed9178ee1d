import random
from decimal import Decimal

from support import EXAMPLES, Case

V = [["1", "-2", "0.5"], ["3", "1", "1e1"]]
ON_DATA = "simulate --data X.csv --support mass,Größe,depth --coefficients V.csv"
TABLE = "name,Größe,depth,age,mass\nAda,1.5,-2,NA,1e3\n\"Bo, Jr\",0.25,NA,3,7\nCy,-0.001,4,5,12.50\n"
Z = [("996", "2981.5"), ("NA", "NA"), ("14.502", "77.499")]


class OnData(Case):
    def setUp(self):
        super().setUp()
        self.write("V.csv", "\n".join(map(",".join, V)))
        self.write("X.csv", TABLE)

    def z(self, protocol="augmented"):
        return [(row["z1"], row["z2"]) for row in self.rows(f"{ON_DATA} --protocol {protocol}")]

    def test_every_protocol_gives_the_plain_product(self):
        draw = random.Random(1)
        samples = [[Decimal(draw.randrange(-10**7, 10**7)).scaleb(-draw.randrange(6)) for _ in range(5)]
                   for _ in range(9000)]
        self.write("X.csv", "Größe,a,depth,b,mass\n" + "\n".join(",".join(map(str, row)) for row in samples))
        expected = [tuple(sum(Decimal(v) * row[j] for v, j in zip(line, (4, 0, 2))) for line in V) for row in samples]
        for protocol in ("mds", "grs", "augmented", "pir", "plc"):
            self.assertTrue([tuple(map(Decimal, z)) for z in self.z(protocol)] == expected, protocol)

    def test_notes_and_warnings(self):
        said = self.jplt(f"{ON_DATA} --protocol grs").stderr
        for phrase in ["text columns are not messages: name", "1 sample has a missing value", "--model signs",
                       "download is 3 rows, against 4 for the PIR-based and 4 for the PLC-based"]:
            self.assertEqual(said.count(phrase), 1, phrase)

    def test_files_as_people_save_them(self):
        semicolons = TABLE.replace(",", ";").replace(".", ",")
        for content in [TABLE.encode(), TABLE.encode("utf-8-sig"), TABLE.encode("utf-16"), TABLE.encode("cp1252"),
                        TABLE.replace("\n", "\r\n").encode(), TABLE.replace("\n", "\r").encode(),
                        semicolons.encode(), semicolons.replace(";", "\t").encode(), TABLE.replace(",", "\t").encode(),
                        TABLE.replace(",", " ,  ").encode(), TABLE.replace("\n", "\n\n").encode(),
                        ("Survey, 2026\n\n" + TABLE).encode(), ("Survey,,,,\n" + TABLE + ",,,,\n").encode(),
                        TABLE.replace("mass", '"MASS"').replace("Größe", "GRÖßE").replace("NA", "").encode()]:
            self.write("X.csv", content)
            self.assertEqual(self.z(), Z, content)
        for content in ["1 -2 0.5\n3 1 10\n", "[[1,-2,.5],\n [3,1,10]]", "1;-2;0,5\r\n3;1;10\r\n"]:
            self.write("V.csv", content)
            self.assertEqual(self.z(), Z)

    def test_a_pipe_and_column_numbers(self):
        done = self.jplt("simulate --protocol grs --data - --support 3,1 --coefficients [[1,2]] --format csv",
                         input=b"1,2,3\n4,5,6\n")
        self.assertEqual(done.stdout.split(), ["z1", "5", "14"])

    def test_field_elements(self):
        self.write("X.csv", "a,b,c\n2,3,1\n")
        words = "simulate --protocol augmented --data X.csv --support a,b --coefficients [[2,1]]"
        self.assertEqual(self.rows(f"{words} -q 4"), [{"z1": "0"}])
        self.assertEqual(self.rows(f"{words} -q 65536"), [{"z1": "7"}])
        self.refused(f"{words} -q 3", "X.csv, row 2, column 2", "GF(3)")

    def test_what_is_wrong_is_named(self):
        words = f"{ON_DATA} --protocol mds"
        for table, phrase in [(TABLE.replace("12.50", "12.5o"), "X.csv, row 4, column 5"),
                              (TABLE.replace("12.50", '"1,250"'), "thousands separator"),
                              (TABLE.replace(",7\n", "\n"), "X.csv, row 3: expected 5 fields"),
                              (TABLE.replace("mass", "mas"), "did you mean 'mas'")]:
            self.write("X.csv", table)
            self.refused(words, phrase)
        self.write("X.csv", TABLE.replace("1e3", "1e17"))
        self.assertAlmostEqual(float(self.z()[0][1]), 3e17, delta=1e8)
        self.write("X.csv", TABLE.replace(",3,", ",1e300,"))
        self.assertEqual(self.z(), Z)
        for matrix, phrase in [("1,2,3\n4,5\n", "V.csv, row 2: expected 3 entries (one for each name in --support)"),
                               ("1,2,3\n2,4,6\n", "rank 1"), ("1,0,0\n0,1,0\n", "V is not in its model I"),
                               ("depth,mass,Größe\n1,2,3\n", "its header has the order")]:
            self.write("V.csv", matrix)
            self.refused(words, phrase)
        self.refused(f"{words} --output X.csv", "would overwrite")

    def test_only_a_seed_repeats_the_query(self):
        for seed, distinct in [("", 2), ("--seed 5", 1)]:
            said = [self.jplt(f"{ON_DATA} --protocol grs --save-query {name} {seed}").stderr for name in "ab"]
            self.assertEqual(len({self.read("a"), self.read("b")}), distinct)
            self.assertEqual("not private" in said[0], bool(seed))


class AtRandom(Case):
    def test_transcripts(self):
        words = f"simulate --config {EXAMPLES}/appendix-a.conf"
        self.assertIn("9 10  2  7  3  1  5  4  9  9", self.jplt(words).stdout)
        self.assertIn("## Step 2", self.jplt(words + " --format md").stdout)
        self.assertIn("\\Lambda = ", self.jplt(words + " --format latex").stdout)
        self.assertIn("7 10  8  7  3  2  5 10  6  3", self.jplt(f"simulate --config {EXAMPLES}/appendix-b.conf").stdout)

    def test_large_fields(self):
        for protocol in ("grs", "augmented"):
            for q in (65536, 2**61 - 1):
                self.assertEqual(len(self.rows(f"simulate --protocol {protocol} -K 60 -D 25 -L 10 -q {q} -N 600")), 600)

    def test_mds_says_when_it_cannot(self):
        self.assertIn("grs", self.jplt("simulate --protocol mds -K 100 -D 20 -L 5 -q 65521", 3).stderr)
        self.assertIn("aborted", self.jplt("simulate --protocol mds -K 7 -D 6 -L 3 -q 7 --trials 60", 1).stderr)
