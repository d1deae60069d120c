using System.IO.Compression;
using System.Text;
using BayesTucker.IO.Workbooks;

namespace BayesTucker.IO.Tests;

public class WorkbookTests : FileTests
{
    private static readonly string[] Days = ["<v>43830</v>", "<v>43831</v>", "<v>43832</v>"];

    /// <summary>
    /// A table of some times and two columns, written as ECMA-376 describes it. Nothing is compressed, so that damage reaches
    /// the XML.
    /// </summary>
    internal static byte[] Workbook(
        string[] times = null, string format = "yyyy-mm-dd", string settings = "", string last = "<v>6.5</v>",
        bool isStrict = false)
    {
        string main = isStrict
            ? "http://purl.oclc.org/ooxml/spreadsheetml/main"
            : "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
        string links = isStrict
            ? "http://purl.oclc.org/ooxml/officeDocument/relationships"
            : "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        string Link(string type, string target) => $"<Relationship Id='{type}' Type='{links}/{type}' Target='{target}'/>";
        string rows = string.Concat((times ?? Days).Select((time, k) =>
            $"<row><c s='1'{(time.Contains('T') ? " t='d'" : "")}>{time}</c><c><v>{k}.5</v></c>" +
            $"<c r='C{k + 2}'>{(k == 2 ? last : $"<v>{k + 4}.5</v>")}</c><c r='XFD{k + 2}' s='1'/></row>"));
        (string Name, string Text)[] parts =
        [
            ("_rels/.rels", $"<Relationships>{Link("officeDocument", "xl/workbook.xml")}</Relationships>"),
            ("xl/_rels/workbook.xml.rels", $"<Relationships>{Link("worksheet", "/xl/a.xml")}{Link("styles", "../xl/b.xml")}" +
                $"{Link("sharedStrings", "c.xml")}</Relationships>"),
            ("xl/workbook.xml", $"<workbook xmlns='{main}' xmlns:r='{links}'>{settings}" +
                "<sheets><sheet name='Log' sheetId='1' r:id='worksheet'/></sheets></workbook>"),
            ("xl/a.xml", $"<worksheet xmlns='{main}'><cols><col min='1' max='1'/></cols><sheetData>" +
                "<row r='1'><c t='s'><v>0</v></c><c t='s'><v>1</v></c>" +
                $"<c t='inlineStr'><is><t>b_x0021_</t></is></c></row>{rows}</sheetData></worksheet>"),
            ("xl/b.xml", $"<styleSheet xmlns='{main}'><numFmts><numFmt numFmtId='164' formatCode='{format}'/></numFmts>" +
                "<cellStyleXfs><xf numFmtId='14'/></cellStyleXfs><cellXfs><xf/><xf numFmtId='164'/></cellXfs></styleSheet>"),
            ("xl/c.xml", $"<sst xmlns='{main}'><si><t>time</t></si>" +
                "<si><r><t>a</t></r><r><t>ir</t></r><rPh><t>x</t></rPh></si></sst>"),
        ];
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, text) in parts)
            {
                using var part = archive.CreateEntry(name, CompressionLevel.NoCompression).Open();
                part.Write(Encoding.UTF8.GetBytes(text));
            }
        }

        return bytes.ToArray();
    }

    [Theory]
    [InlineData("", false, "2019-12-31")]
    [InlineData("<workbookPr date1904='false'/>", true, "2019-12-31")]
    [InlineData("<workbookPr date1904='1'/>", false, "2024-01-01")]
    [InlineData("<workbookPr date1904='true'/>", true, "2024-01-01")]
    public void Days_count_from_the_year_that_the_workbook_names(string settings, bool isStrict, string first)
    {
        var table = TensorFile.Read(Save("x.xlsx", Workbook(settings: settings, isStrict: isStrict)));
        ShouldHold(table, new DenseTensor([0.5, 4.5, 1.5, 5.5, 2.5, 6.5], [3, 2]));
        table.Modes[0].Labels[0].Should().Be(first);
        table.Modes[1].Labels.Should().Equal("air", "b!");
    }

    [Fact]
    public void Elapsed_hours_go_past_a_day() =>
        TensorFile.Read(Save("x.xlsx", Workbook(["<v>0.5</v>", "<v>1.5</v>", "<v>5</v>"], "[h]:mm")))
            .Modes[0].Labels.Should().Equal("12:00:00", "36:00:00", "120:00:00");

    [Fact]
    public void Strict_dates_are_read() =>
        TensorFile.Read(Save("x.xlsx", Workbook([.. "123".Select(day => $"<v>2024-03-0{day}T00:00:00</v>")], isStrict: true)))
            .Modes[0].Labels.Should().Equal("2024-03-01", "2024-03-02", "2024-03-03");

    [Theory]
    [InlineData("General", 1.5, false, "1.5")]
    [InlineData("0.0 \"days\";[Red]-0.0\\h", 1.5, false, "1.5")]
    [InlineData("0.0 m/s", 1.5, false, "1.5")]
    [InlineData("[$-407]d\\. mmmm yyyy;@", 59, false, "1900-02-28")]
    [InlineData("mmm", 61, false, "1900-03-01")]
    [InlineData("d/m/yy h:mm AM/PM", 45292, false, "2024-01-01 00:00:00")]
    [InlineData("h:mm", 45292.749999999, false, "2024-01-01 18:00:00")]
    [InlineData("h:mm", 0.75, true, "18:00:00")]
    [InlineData("h:mm", 1, false, "24:00:00")]
    [InlineData("[mm]:ss.0", -1.25, true, "-30:00:00")]
    [InlineData("yyyy-mm-dd", 1e9, false, "1000000000")]
    public void A_number_is_spelt_by_its_format(string code, double number, bool countsFrom1904, string text) =>
        CellFormats.Of(code).Spell(number, countsFrom1904).Should().Be(text);

    [Theory]
    [InlineData("", "<f>B4*2</f>")]
    [InlineData("", "<f>B4*2</f><v/>")]
    [InlineData("<calcPr fullCalcOnLoad='1'/>", "<f>B4*2</f><v>0</v>")]
    public void A_formula_without_a_result_is_no_gap_and_no_zero(string settings, string cell) =>
        ShouldRefuse(Save("x.xlsx", Workbook(settings: settings, last: cell)), "cell C4 of the sheet Log*recalculate");

    [Fact]
    public void A_formula_gives_its_stored_result() =>
        TensorFile.Read(Save("x.xlsx", Workbook(last: "<f>B4*0</f><v>0</v>"))).ToDense()[2, 1].Should().Be(0);
}
