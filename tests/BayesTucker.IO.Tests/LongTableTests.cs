using System.Text;

namespace BayesTucker.IO.Tests;

public class LongTableTests : FileTests
{
    private const string Heading = "site,day,value\n";
    private const string Body = "Zürich,2024-01-13,1234.5\nZürich,2024-01-02,-2\nbern,2024-01-13,NA\nbern,2024-01-02,0.25\n";
    private const string Clean = Heading + Body;

    public static TheoryData<string> Spellings =>
    [
        Clean,
        Clean.Replace("\n", "\r\n"),
        Clean.Replace("\n", "\r").TrimEnd(),
        Clean.Replace(',', '\t'),
        Clean.Replace(',', ' '),
        Clean.Replace(",", " , "),
        Clean.Replace(',', ';').Replace('.', ','),
        "sep=|\n" + Clean.Replace(',', '|'),
        "Readings,,\nYear,2024,\n,,\n" + Clean.Replace("-2\n", "-2\n\n,,\n"),
        "# exported, today\n" + Clean + "Total,,1232.75\n",
        Heading + ",,kg\n" + Body,
        Body,
        Clean + Clean,
        Clean.ToUpperInvariant(),
        Clean.Replace("bern,2024-01-02", "Bern,2024-01-02"),
        Clean.Replace("\n", ",\n"),
        Clean.Replace("\n", ",checked\n"),
        Clean.Replace("1234.5", "\"1,234.5\"").Replace("-2\n", "−2\n"),
        Clean.Replace(',', ';').Replace("1234.5", "1.234,5").Replace("0.25", "2,5E-1"),
        Clean.Replace(',', ';').Replace("0.25", "2.500E-1").Replace("1234.5", "12345E-1"),
        Clean.Replace("NA", ""),
        Clean.Replace("NA", "#N/A"),
        Clean.Replace("2024-01-13", "13/01/2024").Replace("2024-01-02", "02/01/2024"),
        Clean.Replace("2024-01-13", "1/13/2024").Replace("2024-01-02", "1/2/2024"),
        Clean.Replace("2024-01-13", "13-Jan-24").Replace("2024-01-02", "\"January 2, 2024\""),
        Clean.Replace("-13", "-13T00:00:00").Replace("-02", "-02 12:00 AM"),
        string.Concat(Clean.Split('\n')[..^1].Select((line, i) => $"{(i > 0 ? i - 1 : "")},{line}\n")),
        string.Concat(Clean.Split('\n')[..^1].Select((line, i) => $"{(i > 0 ? $"\"{i}\" " : "")}{line.Replace(',', ' ')}\n")),
    ];

    [Theory]
    [MemberData(nameof(Spellings))]
    public void However_it_is_typed_it_gives_the_clean_result(string text) => ShouldBeClean(Save("x.csv", text));

    [Theory]
    [InlineData(65001, true)]
    [InlineData(1200, true)]
    [InlineData(1200, false)]
    [InlineData(1201, true)]
    [InlineData(12000, true)]
    [InlineData(28591, false)]
    public void However_it_is_encoded_it_gives_the_clean_result(int codePage, bool marked) =>
        ShouldBeClean(Save("x.csv", Encoding.GetEncoding(codePage).GetBytes((marked ? "\uFEFF" : "") + Clean)));

    [Theory]
    [InlineData("Київ", "windows-1251")]
    [InlineData("Wrocław", "windows-1250")]
    [InlineData("東京", "shift_jis")]
    public void A_code_page_that_matters_must_be_named(string site, string encoding)
    {
        string path =
            Save("x.csv", CodePagesEncodingProvider.Instance.GetEncoding(encoding).GetBytes(Clean.Replace("Zürich", site)));
        ShouldRefuse(path, "not UTF-8*--encoding");
        TensorFile.Read(path, new() { Encoding = encoding }).Modes[0].Labels.Should().Equal("bern", site);
    }

    [Theory]
    [InlineData("10 9 -1.50 1e2", "-1.5 9 10 100")]
    [InlineData("s10 S2 s1", "s1 S2 s10")]
    [InlineData("010 007", "007 010")]
    [InlineData("Wed Mon Sun", "Mon Wed Sun")]
    [InlineData("10:00 9:30", "09:30 10:00")]
    [InlineData("02.03.2024 03.02.2024", "2024-02-03 2024-03-02")]
    [InlineData("2024-01-01T03:00+05:30 2023-12-31T23:00Z", "2023-12-31T21:30:00Z 2023-12-31T23:00:00Z")]
    [InlineData("Co CO", "CO Co")]
    [InlineData("1.10 1.1", "1.1 1.10")]
    [InlineData("NA FR", "FR NA")]
    [InlineData("#2 #1", "#1 #2")]
    [InlineData("total ammonia", "ammonia total")]
    [InlineData("12345678901234567891 12345678901234567890", "12345678901234567890 12345678901234567891")]
    public void Labels_sort_as_what_they_are(string labels, string sorted)
    {
        string text =
            "label,run,value\n" + string.Concat(labels.Split(' ').Select((label, i) => $"{label},a,{i}.5\n{label},b,{i}.25\n"));
        TensorFile.Read(Save("x.csv", text)).Modes[0].Labels.Should().Equal(sorted.Split(' '));
    }

    [Theory]
    [InlineData("s,d,value\na,01/02/2024,1\na,03/02/2024,2\n", "Line 2*ambiguous date*--date-order")]
    [InlineData("s,d,value\na,2024-02-28,1\na,2024-02-30,2\n", "Line 3*not a date")]
    [InlineData("s;d;value\na;x;1,234\na;y;2\n", "Line 2*thousands*--decimal")]
    [InlineData("s;d;value\na;x;1.234\na;y;2\n", "Line 2*thousands*--decimal")]
    [InlineData("s;d;value\na;x;1,5\na;y;2.5\n", "Line 3*decimal comma")]
    [InlineData("s,d,value\na,x,1\nb,x,2\na,x,3\n", "Lines 2 and 4 are duplicates")]
    [InlineData("s,d,value\na,x,1\na,y,2\nb,x,3\nb,y,<0.1\n", "Line 5*not a number")]
    [InlineData("a,x,about 1\na,y,2\nb,x,3\nb,y,4\n", "Line 1*not a number")]
    [InlineData("s,d,value\na,x,1\na,y,2\nb,x", "Line 4*cut short")]
    [InlineData("s,d,value\na,x,1\na,y,2\nb,x,3,5\n", "Line 4*4 cells")]
    [InlineData("s,d,value\na,x,1,5\na,y,2,5\nb,x,3,25\n", "Line 1*cells")]
    [InlineData("s,d,value\na,x,1\n,y,2\n", "Line 3*empty")]
    [InlineData("s,d,low,high\na,x,1.5,2.5\na,y,2.5,3.5\n", "--value-column")]
    [InlineData("s\td\tvalue\na\tx\t1.234\na\ty\t987\n", "Line 2*thousands")]
    [InlineData("s,d,value\na,x,1\na,y,2\nb,\"x,3\nb,y,4\n", "Line 4*quotation mark")]
    [InlineData("s,d,value\n", "no rows of data")]
    public void What_is_ambiguous_or_wrong_is_named(string text, string cause) => ShouldRefuse(Save("x.csv", text), cause);

    [Fact]
    public void Options_settle_what_is_ambiguous()
    {
        var options =
            new ReadOptions { Columns = ["DAY", "0"], ValueColumn = "high", DecimalMark = ',', DateOrder = DateOrder.MonthFirst };
        var data = TensorFile.Read(Save("x.csv", "site;day;low;high\na;03/02/2024;1;1.234\na;01/02/2024;2;2,345\n"), options);
        ShouldHold(data, DenseTensor.Wrap([2.345, 1234], 2, 1));
        data.Modes[0].Labels.Should().Equal("2024-01-02", "2024-03-02");
        data.ValueName.Should().Be("high");
    }

    [Theory]
    [InlineData("sample,nm,signal", "{0},{1}.5,{2}.25")]
    [InlineData("sample,nm,count", "{0},{1},{2}")]
    [InlineData("count,sample,nm", "{2},s{0},{1}")]
    [InlineData("sample,nm,unread", "s{0},{1},")]
    [InlineData("dose,nm,signal", "{0}.5,{1}.5,{2}.25")]
    public void A_table_longer_than_the_sample_keeps_its_layout(string heading, string format)
    {
        var rows = Enumerable.Range(0, 30_000).Select(i => string.Format(null, format, i / 15_000, i % 15_000, i * 7919 % 1000));
        TensorFile.Read(Save("x.csv", string.Join('\n', [heading, .. rows]))).Dense.Shape.Should().Equal(2, 15_000);
    }

    private static void ShouldBeClean(string path)
    {
        var data = TensorFile.Read(path);
        ShouldHold(data, DenseTensor.Wrap([0.25, double.NaN, -2, 1234.5], 2, 2));
        data.Modes[0].Labels.Select(label => label.ToLowerInvariant()).Should().Equal("bern", "zürich");
        data.Modes[1].Labels.Should().Equal("2024-01-02", "2024-01-13");
    }
}
