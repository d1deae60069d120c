using static System.FormattableString;

namespace BayesTucker.Cli.Tests;

public class ForecastTests : ToolTests
{
    private static readonly DateTime Monday = new(2025, 1, 6, 0, 0, 0, DateTimeKind.Unspecified);

    [Fact]
    public void A_table_that_is_newest_first_gives_the_forecast_of_the_sorted_one()
    {
        string[] rows = [.. Enumerable.Range(0, 120).Select(hour => Row(hour, hasDemand: true))];
        File.WriteAllLines(At("sorted.csv"), ["time,demand,heat", .. rows]);
        File.WriteAllLines(At("turned.csv"), ["time,demand,heat", .. rows.Reverse()]);

        Succeed("forecast sorted.csv --steps 3 --out one.csv").Should().NotContain("sorted");
        Succeed("forecast turned.csv --steps 3 --out other.csv").Should().Contain("sorted");

        File.ReadAllLines(At("other.csv")).Should().Equal(File.ReadAllLines(At("one.csv")));
        File.ReadAllLines(At("other.csv"))[1].Should().StartWith("2025-01-11 00:00,");
    }

    [Theory]
    [InlineData("--drivers heat")]
    [InlineData("--drivers heat --fold day")]
    [InlineData("--steps 24")]
    public void The_rows_of_a_driver_are_the_rows_of_the_forecast(string flags)
    {
        WriteWithFuture();

        Succeed($"forecast demand.csv {flags} --out next.csv").Should().MatchRegex("Drivers +heat");

        File.ReadAllLines(At("next.csv")).Should().HaveCount(25).And.Subject.ElementAt(1).Should().StartWith("2025-01-16 00:00,");
        var next = Read("next.csv");
        Enumerable.Range(0, 24).Should()
            .OnlyContain(h => next[h, 1] == Heat(240 + h) && Math.Abs(next[h, 0] - Demand(240 + h)) < 1);
    }

    [Fact]
    public void Drivers_can_be_denied_but_not_denied_and_named()
    {
        WriteWithFuture();

        var json = Json("forecast demand.csv --steps 24 --no-drivers");

        ((int)json["first"]).Should().Be(264);
        json.ToJsonString().Should().Contain("stopped-channels");
        ShouldRefuse("forecast demand.csv --drivers heat --no-drivers", "contradict");
        ShouldRefuse("forecast demand.csv --drivers demand", "'demand' has none");
    }

    [Fact]
    public void Years_that_are_listed_backwards_go_on_forwards()
    {
        var rows = Enumerable.Range(0, 30).Select(k => Invariant($"{2024 - k},{500 - (20 * k) + Heat(k)},{Math.Sin(k):F4}"));
        File.WriteAllLines(At("years.csv"), ["year,output,heat", .. rows]);

        Succeed("forecast years.csv --out next.csv");

        double[] next = [.. File.ReadAllLines(At("next.csv"))[1].Split(',').Select(double.Parse)];
        next[0].Should().BeApproximately(2025, 0.4);
        next[1].Should().BeApproximately(525, 10);
    }

    [Fact]
    public void Working_days_go_on_after_the_weekend()
    {
        var days = Enumerable.Range(0, 54).Where(day => day % 7 < 5);
        File.WriteAllLines(
            At("sales.csv"),
            ["day,sales,heat", .. days.Select(k => Invariant($"{Monday.AddDays(k):yyyy-MM-dd},{k % 7},{Heat(k)}"))]);

        Succeed("forecast sales.csv --steps 2 --out next.csv");

        File.ReadAllLines(At("next.csv"))[1].Should().StartWith("2025-03-03,");
        Read("next.csv")[1, 0].Should().BeApproximately(1, 0.2);
    }

    private static double Heat(int hour) => new Random(hour * hour).Next(100) / 10.0;

    private static double Demand(int hour) => 40 + (2 * Heat(hour)) + Math.Sin(Math.PI * hour / 12);

    private static string Row(int hour, bool hasDemand) =>
        Invariant($"{Monday.AddHours(hour):yyyy-MM-dd HH:mm},{(hasDemand ? Demand(hour) : null)},{Heat(hour)}");

    private void WriteWithFuture() =>
        File.WriteAllLines(At("demand.csv"), ["time,demand,heat", .. Enumerable.Range(0, 264).Select(h => Row(h, h < 240))]);
}
