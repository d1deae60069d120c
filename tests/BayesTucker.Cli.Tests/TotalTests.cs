using System.Globalization;

namespace BayesTucker.Cli.Tests;

public class TotalTests : ToolTests
{
    /// <summary>A Tuesday evening. The table has a row every six hours until noon on 1 March.</summary>
    private static readonly DateTime Start = new(2024, 1, 30, 18, 0, 0);
    private static readonly DateTime[] Times = [.. Enumerable.Range(0, 124).Select(k => Start.AddHours(6 * k))];

    public TotalTests() => WriteTable("log.csv", Times.Index());

    [Theory]
    [InlineData("", "month", "yyyy-MM")]
    [InlineData("--fold day", "month", "yyyy-MM")]
    [InlineData("--fold week", "day", "yyyy-MM-dd")]
    [InlineData("--step auto", "year", "yyyy")]
    public void Periods_follow_the_calendar_however_the_model_read_time(string reading, string period, string format)
    {
        Succeed($"complete log.csv {reading} --max-rank 2 --model model.npz");
        var summary = Json($"total model.npz log.csv --by {period} --out out.csv --std std.csv");
        string[][] rows = Rows("out.csv");
        var expected = Times.Index().GroupBy(time => time.Item.ToString(format, CultureInfo.InvariantCulture));

        rows[0].Should().Equal(period, "flow", "level");
        rows.Skip(1).Select(row => (row[0], row[1]))
            .Should().Equal(expected.Select(group => (group.Key, $"{group.Sum(time => time.Index)}")));
        Rows("std.csv").Skip(1).Should().OnlyContain(row => row[1] == "0").And.Contain(row => row[2] != "0");
        summary.ToJsonString().Should().Contain("partial-periods").And.NotContain("absent-times").And.NotContain("other-data");
    }

    [Fact]
    public void Weeks_start_on_Monday_and_a_mean_divides_by_the_rows()
    {
        Succeed("complete log.csv --max-rank 2 --model model.npz");
        Succeed("total model.npz log.csv --by week --mean --out out.csv --filled-share share.csv");

        Rows("out.csv")[1..3].Select(row => (row[0], row[1])).Should().Equal(("2024-01-29", "10"), ("2024-02-05", "34.5"));
        Rows("share.csv")[2][1..].Should().Equal("0", (3.0 / 28).ToString(CultureInfo.InvariantCulture));
    }

    [Fact]
    public void Rows_that_are_absent_are_pointed_out()
    {
        WriteTable("holed.csv", Times.Index().Where(time => time.Index is < 40 or > 50));
        Succeed("complete holed.csv --max-rank 2 --model model.npz");

        Run("total model.npz holed.csv --by month --out out.csv").Messages
            .Should().Contain("too small").And.Contain("--step auto");
    }

    [Fact]
    public void Modes_are_summed_by_name_and_the_intervals_hold_the_truth()
    {
        Succeed("complete gappy.csv --model model.npz");
        var summary =
            Json("total model.npz gappy.csv --over hour --out out.npy --quantile 0.025=low.npy --quantile 0.975=high.npy");
        var whole = Gappy.ToArray().Zip(Noisy.ToArray(), (reading, other) => double.IsNaN(reading) ? other : reading);
        double[] truth = [.. whole.Chunk(Shape[2]).Select(day => day.Sum())];
        double[] low = Read("low.npy").ToArray(), high = Read("high.npy").ToArray();

        Integers(summary["shape"]).Should().Equal(Shape[..2]);
        ((int)summary["testedSums"]).Should().BeGreaterThan(50);
        truth.Where((sum, k) => low[k] - 1e-9 <= sum && sum <= high[k] + 1e-9).Count().Should().BeInRange(106, 120);
        Succeed("total model.npz gappy.csv --by month --over site,hour --out all.csv");
        Rows("all.csv").Select(row => row[0]).Should().Equal("month", "2024-03");
    }

    [Theory]
    [InlineData("gappy.npy", "--out out.csv", "Say what to add up")]
    [InlineData("gappy.npy", "--over 0", "Name a file")]
    [InlineData("gappy.npy", "--by decade --out out.csv", "day, week, month or year")]
    [InlineData("gappy.npy", "--by day --out out.csv", "has dates")]
    [InlineData("gappy.csv", "--by month --over day --out out.csv", "is time")]
    [InlineData("gappy.csv", "--over depth --out out.csv", "--over needs a mode")]
    [InlineData("gappy.csv", "--over day --out gappy.csv", "an input")]
    public void A_bad_request_is_refused(string input, string options, string cause)
    {
        Succeed($"complete {input} --max-rank 2 --model model.npz");
        ShouldRefuse($"total model.npz {input} {options}", cause);
    }

    private string[][] Rows(string name) => [.. File.ReadLines(At(name)).Select(line => line.Split(','))];

    /// <summary>The flow is the row's number, and the level has a gap in every ninth row.</summary>
    private void WriteTable(string name, IEnumerable<(int Index, DateTime Time)> rows) => File.WriteAllLines(At(name), rows
        .Select(row => FormattableString.Invariant(
            $"{row.Time:yyyy-MM-dd HH:mm},{row.Index},{(row.Index % 9 == 4 ? null : 50 + (20 * Math.Sin(row.Index))):F2}"))
        .Prepend("time,flow,level"));
}
