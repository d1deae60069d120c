using System.Globalization;

namespace BayesTucker.IO.Tests.Tables;

public class RoleTests : FileTests
{
    private static readonly ReadOptions OnGrid = new() { Step = ReadOptions.AutoStep };

    /// <summary>
    /// In a row, {0} is the time, {1} a reading with fractions, {2} a whole one, {3} the series, {4} a flag that changes at
    /// random, {5} the time with each series a few seconds later, and {6} an hour later.
    /// </summary>
    [Theory]
    [InlineData("time,station,t,rh", "{0},s{3},{1},{2}", 3, "Time Key Value Value")]
    [InlineData("time,t,rh,where", "{0},{1},{2},s{3}", 3, "Time Value Value Key")]
    [InlineData("time,rh,wmo,t", "{0},{2},10{3},{1}", 3, "Time Value Key Value")]
    [InlineData("time,depth,t", "{0},{3}.5,{1}", 3, "Time Key Value")]
    [InlineData("code,name,lat,time,t,rh", "c{3},n{3},5{3}.25,{0},{1},{2}", 3, "Key Carried Carried Time Value Value")]
    [InlineData("time,wind,where,t,rh", "{0},w{2},s{3},{1},{2}", 2, "Time Carried Key Value Value")]
    [InlineData("time,probe,origin,value", "{0},s{3},{4},{1}", 3, "Time Key Carried Value")]
    [InlineData("time,origin,value", "{0},{4},{1}", 1, "Time Carried Value")]
    [InlineData("time,rh,value", "{0},{2},{1}", 1, "Time Carried Value")]
    [InlineData("time,status,value", "{0},f{3},{1}", 3, "Time Key Value")]
    [InlineData("from,to,line,kwh", "{0},{6},s{3},{1}", 2, "Time Carried Key Value")]
    [InlineData("time,probe,t,rh", "{5},s{3},{1},{2}", 3, "Time Key Value Value")]
    [InlineData("time,t,host", "{5},{1},s{3}", 12, "Time Value Key")]
    [InlineData("time,NO,sensor,air quality", "{0},{2},{2},{3}", 1, "Time Value Value Value")]
    public void A_column_is_a_key_only_if_the_rows_need_it(string heading, string row, int series, string roles)
    {
        var data = TensorFile.Read(Save("x.csv", Rows(heading, row, 48, series, bySeries: false)), OnGrid);

        string.Join(' ', data.Columns.Select(column => column.Role)).Should().Be(roles);
        data.ToDense().ToArray().Should().OnlyContain(value => double.IsFinite(value));
    }

    [Theory]
    [InlineData("time,t,rh,where", "{0},{1},{2},s{3}")]
    [InlineData("STN,time,t,rh", "26{3},{0},{1},{2}")]
    [InlineData("time,depth,t,rh", "{0},{3},{1},{2}")]
    public void A_key_may_change_only_after_the_first_rows(string heading, string row) =>
        TensorFile.Read(Save("x.csv", Rows(heading, row, 6000, 2, bySeries: true))).Shape.Should().BeEquivalentTo([6000, 2, 2]);

    [Theory]
    [InlineData("Logged", 2)]
    [InlineData("4.5", 3)]
    public void A_column_that_is_empty_at_first_is_judged_by_what_comes(string last, int channels) => TensorFile
        .Read(Save("x.csv", Rows("time,t,rh,other", "{0},{1},{2},", 6000, 1, false) + last)).Shape.Should().Equal(6000, channels);

    [Fact]
    public void A_reading_does_not_become_a_key_because_times_repeat() =>
        ShouldRefuse(Save("x.csv", Rows("time,rh,t", "{0},{2},{1}", 200, 2, bySeries: false)), "duplicates*--repeats*--columns");

    [Theory]
    [InlineData("when,mode,rh,t", "um {0} Uhr,{4},{2},{1}", 48, 1)]
    [InlineData("sample,date,rh,t", "x{3},{0},{2},{1}", 1, 48)]
    [InlineData("RECORD,rh,t", "{3},{2},{1}", 1, 48)]
    public void Rows_that_have_names_of_their_own_need_no_other_key(string heading, string row, int hours, int series) =>
        TensorFile.Read(Save("x.csv", Rows(heading, row, hours, series, false))).Shape.Should().Equal(48, 2);

    [Fact]
    public void Keys_that_would_leave_a_tensor_nearly_empty_are_blamed()
    {
        string path = Save("x.csv", Rows("time,probe,t,rh", "{5},s{3},{1},{2}", 10, 59, bySeries: false));

        ShouldRefuse(path, "\"probe\" with 59 labels*nearly empty*--step");
        TensorFile.Read(path, OnGrid).Shape.Should().Equal(10, 59, 2);
        ShouldRefuse(
            Save("y.csv", Rows("site,hour,hpa,rh,t", "s{3},h{0},10{2}{3},{2},{1}", 99, 9, false)),
            "\"hpa\" with*\"rh\" with*nearly empty");
    }

    [Fact]
    public void A_time_after_the_value_is_no_mode_if_the_keys_before_it_suffice()
    {
        var rows = Enumerable.Range(0, 60).Select(i => $"{i / 6},{i * 7 % 23},{1 + (i * 3 % 5)},{1_700_000_000 + (i * i * 97)}");
        TensorFile.Read(Save("x.csv", string.Join('\n', ["userId,movieId,rating,timestamp", .. rows]))).Shape.Should()
            .Equal(10, 23);
    }

    [Theory]
    [InlineData("# a,b,c\n1.5,2.5,3.5\n2.5,1.5,0.5\n")]
    [InlineData("2024-01-01,1.5,2.5\n2024-01-02,3.5,0.5\n")]
    public void A_heading_that_is_asked_for_never_swallows_a_reading(string text) =>
        TensorFile.Read(Save("x.csv", text), new() { Header = true }).Shape[0].Should().Be(2);

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    [InlineData("\r")]
    public void Skipped_lines_may_hold_anything_and_keep_their_numbers(string newLine)
    {
        string text = "\"open,1,2\n\n7,8,9\na,b,c\n1.5,2.5,3.5\n2.5,1.5,0.5\n".Replace("\n", newLine);

        ShouldHold(
            TensorFile.Read(Save("x.csv", text), new() { Skip = 3 }), DenseTensor.Wrap([1.5, 2.5, 3.5, 2.5, 1.5, 0.5], 2, 3));
        ShouldRefuse(Save("x.csv", text + "1.5,x,2.5"), "Line 7: \"x\" in \"b\"", new() { Skip = 3 });
    }

    [Fact]
    public void Messages_count_columns_as_the_options_do()
    {
        string path = Save("x.csv", "2024-01-01,1.5,2.5\n2024-01-02,3.5,0.5\n2024-01-03,4.5,dry\n");

        ShouldRefuse(path, "in column 2 (from 0)");
        TensorFile.Read(path, new() { ValueColumn = "2", MissingWords = ["dry"] }).ToDense().ToArray()
            .Should().Equal(2.5, 0.5, double.NaN);
    }

    [Fact]
    public void A_row_without_a_time_among_the_readings_is_not_taken_for_a_legend() => ShouldRefuse(
        Save("x.csv", "time,a,b\n2024-01-01,1.5,2.5\nrestarted\n2024-01-02,3.5,0.5\n2024-01-03,4.5,1\n"), "Line 3*cut short");

    private static string Rows(string heading, string row, int hours, int series, bool bySeries)
    {
        var (random, start) = (new Random(1), new DateTime(2024, 1, 1));
        return string.Join('\n', [heading, .. Enumerable.Range(0, hours * series).Select(k =>
        {
            var (hour, own) = bySeries ? (k % hours, k / hours) : (k / series, k % series);
            string At(int seconds) => start.AddHours(hour).AddSeconds(seconds).ToString("s", CultureInfo.InvariantCulture);
            return string.Format(
                CultureInfo.InvariantCulture, row, At(0), random.Next(100_000) / 1000.0, random.Next(40, 70), own,
                random.Next(3) == 0 ? "guess" : "read", At(own), At(3600));
        })]);
    }
}
