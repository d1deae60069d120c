namespace BayesTucker.IO.Tests.Tables;

public class ExportTests : FileTests
{
    private static readonly DenseTensor Days =
        DenseTensor.FromFunction([3, 24, 2], i => Export.Reading((24 * i[0]) + i[1], i[2]));

    [Theory]
    [MemberData(nameof(Export.Names), MemberType = typeof(Export))]
    public void An_export_is_its_readings_by_day_and_hour_and_nothing_else(string name)
    {
        var export = Export.Called(name);
        string path = Save("export.txt", export.Text(72));

        foreach (bool? header in new bool?[] { null, true })
        {
            var data = TensorFile.Read(path, export.Options with { Fold = Period.Day, Header = header });
            ShouldHold(data, Days);
            data.Modes[0].Labels.Should().Equal("2024-02-28", "2024-02-29", "2024-03-01");
        }

        TensorFile.Read(path, export.Options).ToDense().ToArray().Where(double.IsFinite).Order()
            .Should().Equal(Days.ToArray().Where(double.IsFinite).Order());
    }

    [Theory]
    [MemberData(nameof(Export.Names), MemberType = typeof(Export))]
    public void An_export_comes_back_with_its_gap_filled_and_its_absent_row_added(string name)
    {
        var export = Export.Called(name);
        var options = export.Options with { Fold = Period.Day };
        var filled = Days.Map(x => double.IsNaN(x) ? 12.3412 : x);

        TensorFile.WriteLikeInput(At("whole.txt"), filled, TensorFile.Read(Save("a.txt", export.Text(72)), options));
        TensorFile.WriteLikeInput(At("longer.txt"), filled, TensorFile.Read(Save("b.txt", export.Text(72, absent: 30)), options));

        File.ReadAllText(At("whole.txt")).Replace("\"12.34", "\" 12.34").Should().Be(export.Text(72, fill: "12.34"));
        File.ReadAllLines(At("longer.txt")).Should().HaveSameCount(File.ReadAllLines(At("whole.txt")))
            .And.ContainInOrder(
                export.Text(72, absent: 30, fill: "12.34").Split('\n')[..^1].Where(line => !line.Contains("12.34")));
        ShouldHold(TensorFile.Read(At("longer.txt"), options), Days.Map(x => double.IsNaN(x) ? 12.34 : x));
    }

    [Theory]
    [InlineData("NDBC", "ATMP")]
    [InlineData("home automation", "state")]
    public void A_word_among_readings_is_refused_with_the_option_that_takes_it(string name, string column) => ShouldRefuse(
        Save("export.txt", Export.Called(name).Text(72)),
        $"\"{Export.Called(name).Gap}\" in \"{column}\" is not a number*--missing");

    [Fact]
    public void Each_column_s_role_is_shown() =>
        TensorFile.Read(Save("export.txt", Export.Called("TOA5").Text(72)))
            .Columns.Select(column => $"{column.Position} {column}")
            .Should().Equal("0 TIMESTAMP: time (date)", "1 RECORD: carried along (counts the rows)", "2 T: value", "3 RH: value");

    [Theory]
    [InlineData("Temp, °C (S/N: 1, 2),RH, %")]
    [InlineData("\"Temp, °C (S/N: 1, 2)\",\"RH, %\"")]
    [InlineData("2,rh, %")]
    public void A_heading_with_commas_can_be_named(string names) => ShouldHold(
        TensorFile.Read(Save("export.txt", Export.Called("HOBO").Text(72)), new() { ValueColumn = names, Fold = Period.Day }),
        Days);

    [Theory]
    [InlineData("TOA5")]
    [InlineData("InfluxDB")]
    [InlineData("NDBC")]
    public void Exports_that_were_joined_may_repeat_all_of_their_heading(string name)
    {
        var export = Export.Called(name);
        string path = Save("export.txt", export.Text(30) + export.Text(72));

        ShouldHold(TensorFile.Read(path, export.Options with { Fold = Period.Day }), Days);
    }
}
