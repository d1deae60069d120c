namespace BayesTucker.IO.Tests.Tables;

public class AmbiguityTests : FileTests
{
    [Theory]
    [InlineData("time;a;b", ";10,5;1,5", ";12.345;2,5", ',', 12345)]
    [InlineData("time,a,b", ",10.5,1.5", ",\"1,234\",2.5", '.', 1234)]
    public void A_lone_thousand_among_small_fractions_needs_the_mark(
        string heading, string usual, string stray, char mark, int value)
    {
        string path = Days(heading, usual, stray, usual);
        ShouldRefuse(path, "Line 3*\"a\"*thousands*--decimal");
        TensorFile.Read(path, new() { DecimalMark = mark }).ToDense()[1, 0].Should().Be(value);
    }

    [Fact]
    public void A_column_of_thousands_has_a_note_whose_option_makes_them_fractions()
    {
        string path = Days("time;a;b", ";10,5;10.188", ";11,5;11.291");
        TensorFile.Read(path).Notes.Should().ContainMatch("*thousands separator in \"b\"*--decimal*point*");
        ShouldHold(TensorFile.Read(path), new DenseTensor([10.5, 10188, 11.5, 11291], [2, 2]));
        ShouldHold(TensorFile.Read(path, new() { DecimalMark = '.' }), new DenseTensor([10.5, 10.188, 11.5, 11.291], [2, 2]));
    }

    [Theory]
    [InlineData(";987,5;1,5")]
    [InlineData(";1.187,5;1,5")]
    public void Thousands_that_their_column_bears_out_need_no_note(string other) =>
        TensorFile.Read(Days("time;a;b", other, ";1.234;2,5")).Notes.Should().NotContainMatch("*thousands*");

    [Fact]
    public void A_comma_inside_a_cell_may_part_two_fields()
    {
        string path = Days("time,a,b", ",\"+0101,5\",\"-0030,5\"", ",\"+0112,5\",\"-0033,5\"");
        ShouldRefuse(path, "Line 2*quality code*--decimal");
        TensorFile.Read(path, new() { DecimalMark = ',' }).ToDense()[0, 0].Should().Be(101.5);
        TensorFile.Read(Days("time,lat,a", ",40.77,\"10191,5\"", ",40.77,\"10199,5\"")).Notes
            .Should().ContainMatch("*\"lat\" has points*");
    }

    [Theory]
    [InlineData("time,a,b\n2024-01-01,1.5,2.5\ntime,b,a\n2024-01-02,3.5,0.5\n2024-01-03,4.5,1", "Line 3*line 1*\"b\"*\"a\"")]
    [InlineData("#time,a,b\n2024-01-01,1.5,2.5\n#time,b,a\n2024-01-02,3.5,0.5\n2024-01-03,4.5,1", "Line 3*line 1")]
    [InlineData("time,a,b\nTS,C,m\n2024-01-01,1.5,2\ntime,a,b\nTS,F,m\n2024-01-02,3.5,0\n2024-01-03,4,1", "Line 5*\"F\"*\"C\"")]
    [InlineData("s,d,value\na,x,1\na,y,2\nd,s,value\nx,b,3\ny,b,4", "Line 4*line 1")]
    public void A_second_heading_that_differs_is_refused_whatever_is_a_gap(string table, string where)
    {
        ShouldRefuse(Save("x.csv", table), where);
        ShouldRefuse(At("x.csv"), "second heading", new() { MissingWords = ["F", "m"] });
    }

    [Theory]
    [InlineData("time a b", " 1.5| 2.5 3.5| 4.5 5.5| 6.5 7.5", "Write NA")]
    [InlineData("time,a,b", ",1.5|,2.5,3.5|,4.5,5.5|,6.5,7.5", "add a delimiter")]
    [InlineData("time,a,b", ",2.5,3.5|,4.5,5.5|,6.5,7.5|", "cut off")]
    [InlineData("time,a,b", ",10.2 °C,1 kW|,10.4 °C,900 W", "without their units")]
    public void A_refusal_names_its_cause_and_not_a_preamble(string heading, string rows, string advice) =>
        FluentActions.Invoking(() => TensorFile.Read(Days(heading, rows.Split('|')))).Should().Throw<TensorFormatException>()
            .WithMessage($"*{advice}*").Which.Message.Should().NotContain("--skip");

    [Fact]
    public void Hours_with_no_heading_are_refused_with_an_option_that_works()
    {
        string path = Save("x.csv", string.Join('\n',
            Enumerable.Range(0, 48).Select(k => $"2024-01-0{1 + (k / 24)},{k % 24},{k}.5,{k * k}.25")));
        ShouldRefuse(path, "--time-column*0,1");
        TensorFile.Read(path, new() { TimeColumns = ["0", "1"] }).Shape.Should().Equal(48, 2);
    }

    [Fact]
    public void Periods_of_a_day_are_not_put_on_a_finer_grid_at_midnight()
    {
        string path = Save("x.csv", "date,period,a,b\n" + string.Join('\n',
            Enumerable.Range(0, 96).Select(k => $"2024-01-0{1 + (k / 48)},{1 + (k % 48)},{k}.5,{k * k}.25")));
        ShouldRefuse(path, "only dates*\"period\"*1d", new() { Step = TimeSpan.FromMinutes(30) });
        TensorFile.Read(path, new() { Step = TimeSpan.FromDays(1) }).Shape.Should().Equal(2, 48, 2);
    }

    [Theory]
    [InlineData("date,sunrise,a,b", ",06:59,1.5,2.5|,06:57,3.5,4.5|,06:55,5.5,0.5")]
    [InlineData("date,a,b,woke", ",1.5,2.5,06:59|,3.5,4.5,06:57|,5.5,0.5,06:55")]
    [InlineData("date,sensor_index,a,b", ",1234,1.5,2.5|,1234,3.5,4.5|,1234,5.5,0.5")]
    public void An_observed_clock_and_a_sensors_index_are_carried_along(string heading, string rows)
    {
        var data = TensorFile.Read(Days(heading, rows.Split('|')), new() { Step = ReadOptions.AutoStep });
        ShouldHold(data, new DenseTensor([1.5, 2.5, 3.5, 4.5, 5.5, 0.5], [3, 2]));
        data.Modes[0].Labels.Should().Equal("2024-01-01", "2024-01-02", "2024-01-03");
    }

    [Theory]
    [InlineData("Year", "1950 1951 1953 1954 1955")]
    [InlineData("Time (s)", "0.042 2.021 4.104 6.004 8.1")]
    public void An_uneven_time_that_is_read_as_data_has_a_note(string heading, string times) => TensorFile.Read(
        Save("x.csv", $"{heading},a,b\n" + string.Join('\n', times.Split(' ').Select((time, k) => $"{time},{k}.5,{k * k}.25"))))
        .Notes.Should().ContainMatch("*looks like a time*--row-labels*");

    [Fact]
    public void A_zones_name_may_have_a_column_of_its_own() => TensorFile.Read(
        Days("datetime,tz,a,b", " 01:00,EDT,1.5,2.5", " 01:00,EST,3.5,4.5"),
        new() { TimeColumns = ["datetime", "tz"], TimeFormat = "%Y-%m-%d %H:%M %Z", Step = ReadOptions.AutoStep })
        .Modes[0].Labels.Should().Equal("2024-01-01T01:00:00", "2024-01-02T01:00:00");

    [Theory]
    [InlineData("12/31/49", "", "2049-12-31")]
    [InlineData("12/31/50", "", "1950-12-31")]
    [InlineData("311249", "%d%m%y", "2049-12-31")]
    [InlineData("311250", "%d%m%y", "1950-12-31")]
    public void Years_of_two_digits_run_from_1950_to_2049(string date, string format, string label) => TensorFile.Read(
        Save("x.csv", $"date,site,value\n{date},a,1.5\n{date},b,2.5\n"), new() { TimeFormat = format is "" ? null : format })
        .Modes[0].Labels.Should().Equal(label);

    private string Days(string heading, params string[] rows) =>
        Save("x.csv", string.Join('\n', [heading, .. rows.Select((row, k) => $"2024-01-0{k + 1}{row}")]));
}
