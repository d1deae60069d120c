using System.Globalization;

namespace BayesTucker.IO.Tests.Tables;

public class TimeTests : FileTests
{
    private static readonly ReadOptions OnGrid = new() { Step = ReadOptions.AutoStep };

    [Theory]
    [InlineData("date", "20240228 20240229 20240301", null, "2024-02-28 2024-02-29 2024-03-01")]
    [InlineData("month", "202311 202312 202401", null, "2023-11-01 2023-12-01 2024-01-01")]
    [InlineData("date", "2023364 2023365 2024001", null, "2023-12-30 2023-12-31 2024-01-01")]
    [InlineData("x", "2024-059 2024-060", null, "2024-02-28 2024-02-29")]
    [InlineData("x", "20240131T2330+0100 20240201T0030+0100", null, "2024-01-31T22:30:00Z 2024-01-31T23:30:00Z")]
    [InlineData("x", "20240131T235959.5Z 20240201T000000.0Z", null, "2024-01-31T23:59:59.5Z 2024-02-01T00:00:00Z")]
    [InlineData("Date", "45351 45352", null, "2024-02-29 2024-03-01")]
    [InlineData("time", "45351.75 45351.875", "excel", "2024-02-29T18:00:00 2024-02-29T21:00:00")]
    [InlineData("x", "290224 010324", "%d%m%y", "2024-02-29 2024-03-01")]
    [InlineData("x", "29Feb2024_11PM 01Mar2024_12AM", "ddMMMyyyy_hhtt", "2024-02-29T23:00:00 2024-03-01T00:00:00")]
    [InlineData("x", "0 60", "unix", "1970-01-01T00:00:00Z 1970-01-01T00:01:00Z")]
    [InlineData("Year,DOY", "2024,60.5 2024,60.75", null, "2024-02-29T12:00:00 2024-02-29T18:00:00")]
    [InlineData("Day,Hour,Month,Year", "29,23.5,2,2024 1,0,3,2024", null, "2024-02-29T23:30:00 2024-03-01T00:00:00")]
    [InlineData("date,time", "20240229,2330 20240229,2345", null, "2024-02-29T23:30:00 2024-02-29T23:45:00")]
    public void A_time_is_read_and_written_in_its_own_spelling(string heading, string times, string? format, string labels)
    {
        string text = $"{heading},a,b\n" + string.Concat(times.Split(' ').Select((time, i) => $"{time},{i}.5,{i}.25\n"));

        var data = TensorFile.Read(Save("x.csv", text), OnGrid with { TimeFormat = format });
        TensorFile.Write(At("back.csv"), data);

        data.Modes[0].Labels.Should().Equal(labels.Replace(format == "unix" ? "Z" : "_", "").Split(' '));
        File.ReadAllLines(At("back.csv")).Select(line => line.Split(',').Order())
            .Should().BeEquivalentTo(text.Split('\n')[..^1].Select(line => line.Split(',').Order()));
    }

    [Theory]
    [InlineData("date,a\n202402282330.0,1.5\n202402290000.0,2.5\n")]
    [InlineData("date;a\n202.402.282.330;1,5\n202.402.290.000;2,5\n")]
    [InlineData("a,to time,to date,time,date\n1.5,00:00,2024-02-29,23:30,2024-02-28\n2.5,00:30,2024-02-29,00:00,2024-02-29\n")]
    [InlineData("log,1\nTIMESTAMP,a\nTS,m\n,Avg\n45350.979167,1.5\n45351,2.5\n")]
    public void A_time_survives_a_spreadsheet(string text) =>
        TensorFile.Read(Save("x.csv", text), OnGrid).Modes[0].Labels.Should().Equal("2024-02-28T23:30:00", "2024-02-29T00:00:00");

    [Fact]
    public void Serial_dates_that_were_cut_off_lie_on_their_minutes() =>
        TensorFile.Read(Save("x.csv", "time,a,b\n45351.0069,1.5,2\n45351.0139,2.5,3\n")).Modes[0].Labels
            .Should().Equal("2024-02-29T00:10:00", "2024-02-29T00:20:00");

    [Theory]
    [InlineData("time,a\n30000.5,1.5\n30001,2.5\n30001.5,0.5\n")]
    [InlineData("count,a\n20240101,1.5\n19877345,2.5\n20449911,0.5\n")]
    public void Other_large_numbers_are_no_dates(string text) => TensorFile.Read(Save("x.csv", text)).Shape.Should().Equal(3, 2);

    [Theory]
    [InlineData("yyyy-mm-dd")]
    [InlineData("%Y-%m-%m")]
    [InlineData("%Q")]
    [InlineData("")]
    public void A_pattern_with_a_slip_is_refused(string format) => FluentActions
        .Invoking(() => TensorFile.Read("none.csv", new() { TimeFormat = format })).Should().Throw<ArgumentException>()
        .WithMessage("--time-format*");

    [Fact]
    public void A_day_that_no_month_has_is_neither_read_nor_written()
    {
        string text = "site,year,month,day,t\nx,2023,1,30,1.5\nx,2023,1,31,2.5\nx,2023,2,28,3.5\n";
        var apart = TensorFile.Read(Save("x.csv", text), new() { Columns = ["year", "month", "day"] });

        TensorFile.Write(At("all.csv"), DenseTensor.FromFunction([.. apart.Shape], _ => 1), apart);

        TensorFile.Read(At("x.csv")).Modes[1].Labels.Should().Equal("2023-01-30", "2023-01-31", "2023-02-28");
        File.ReadAllLines(At("all.csv")).Skip(1).Should().Equal("2023,1,28,1", "2023,1,30,1", "2023,1,31,1", "2023,2,28,1");
        ShouldRefuse(Save("x.csv", text + "x,2023,2,30,4.5\n"), "Line 5*not a time");
    }

    [Theory]
    [InlineData(1, 0, 300)]
    [InlineData(7, 0, 50)]
    [InlineData(0, 1, 14)]
    public void Days_and_months_follow_the_wall_clock(int days, int months, int count)
    {
        string text = "time,a,b\n" + string.Concat(Enumerable.Range(0, count)
            .Select(k => $"{InBerlin(new DateTime(2024, 1, 1).AddDays(k * days).AddMonths(k * months))},{k}.5,2\n"));

        TensorFile.Write(At("back.csv"), TensorFile.Read(Save("x.csv", text), OnGrid));

        File.ReadAllText(At("back.csv")).Should().Be(text);
    }

    [Fact]
    public void Daily_means_run_from_midnight_to_midnight_also_when_the_clock_changes()
    {
        var hours = Enumerable.Range(0, 96).Select(hour => new DateTime(2024, 3, 29).AddHours(hour))
            .Where(time => time != new DateTime(2024, 3, 31, 2, 0, 0));
        string path =
            Save("x.csv", "time,a,b\n" + string.Concat(hours.Select(time => $"{InBerlin(time)},{time.Day}.5,{time.Hour}\n")));

        var data = TensorFile.Read(path, new() { Step = TimeSpan.FromDays(1), Repeats = Repeats.Mean });

        ShouldHold(data, DenseTensor.Wrap([29.5, 11.5, 30.5, 11.5, 31.5, 274 / 23.0, 1.5, 11.5], 4, 2));
        FluentActions.Invoking(() => TensorFile.CheckWritableLikeInput(At("y.csv"), data)).Should().Throw<TensorFormatException>()
            .WithMessage("*several of its rows*");
    }

    [Fact]
    public void A_typical_year_whose_hours_end_at_minute_60_is_one_year()
    {
        int[] years = [1999, 1988, 2005];
        var rows = Enumerable.Range(0, 90 * 24).Select(hour => new DateTime(2001, 1, 1).AddHours(hour))
            .Select(time => $"{years[time.Month - 1]},{time.Month},{time.Day},{time.Hour + 1},60,?9,{time.Hour}.5,{time.Day}");

        var times = TensorFile.Read(Save("x.epw", string.Join('\n', rows)), OnGrid).Modes[0].Labels;

        (times.Count, times[0], times[^1]).Should().Be((90 * 24, "1999-01-01T01:00:00", "1999-04-01T00:00:00"));
    }

    private static string InBerlin(DateTime wall) => wall.ToString("s", CultureInfo.InvariantCulture)
        + (wall >= new DateTime(2024, 3, 31, 3, 0, 0) && wall < new DateTime(2024, 10, 27, 3, 0, 0) ? "+02:00" : "+01:00");
}
