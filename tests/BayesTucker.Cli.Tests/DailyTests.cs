namespace BayesTucker.Cli.Tests;

public class DailyTests : ToolTests
{
    private static readonly string[] Sensors = ["north", "east", "south", "west", "roof"];

    public DailyTests()
    {
        WriteLog("old.csv", 30, Sensors);
        WriteLog("new.csv", 31, [.. Sensors.Reverse()], stuck: "east");
    }

    [Theory]
    [InlineData("")]
    [InlineData("--auto")]
    public void An_update_matches_labels_replaces_the_model_and_names_a_stuck_sensor(string kind)
    {
        Succeed($"complete old.csv --fold day {kind} --model model.npz");

        var json = Json("update model.npz new.csv --fold day --model model.npz --out filled.csv");

        ((bool)json["alarm"]).Should().BeTrue();
        json["slices"].ToJsonString().Should().Match("*2024-03-31*east*");
        ModelFile.Load(At("model.npz")).Estimate.Shape.Should().Equal(31, 24, 5);
        File.ReadAllLines(At("filled.csv")).Should().HaveCount(1 + (31 * 24)).And.StartWith("time,roof,west,south,east,north");
    }

    [Fact]
    public void The_report_of_a_series_draws_its_gaps_and_names_its_modes()
    {
        Succeed("complete old.csv --fold day --report report.html");
        File.ReadAllText(At("report.html")).Should().ContainAll("The longest gaps", "day (30), time of day (24) and column (5)");
    }

    [Fact]
    public void Data_of_other_sensors_is_refused_by_mode_and_label()
    {
        Succeed("complete old.csv --fold day --model model.npz");
        WriteLog("other.csv", 31, ["north", "east", "south", "west", "cellar"]);
        ShouldRefuse("update model.npz other.csv --fold day --model model.npz", "roof");
    }

    [Theory]
    [InlineData("--fold day")]
    [InlineData("--steps 24")]
    public void A_forecast_goes_on_in_the_table_s_own_layout(string flags)
    {
        Succeed($"forecast old.csv {flags} --out next.csv --std std.csv");

        string[] lines = File.ReadAllLines(At("next.csv"));
        lines.Should().HaveCount(25).And.StartWith("time,north,east,south,west,roof");
        lines[7].Should().StartWith("2024-03-31 06:00,");
        Read("next.csv")[6, 0].Should().BeApproximately(Level(6, "north"), 0.2);
    }

    private static double Level(int hour, string sensor) => 10 + (3 * Math.Sin((2 * Math.PI * hour / 24) + sensor[0]));

    private void WriteLog(string name, int days, string[] sensors, string stuck = null)
    {
        string Cell(int hour, string sensor)
        {
            var random = new Random(HashOf(hour, sensor));
            double value = sensor == stuck && hour >= 24 * (days - 1)
                ? 10 : Level(hour, sensor) + (0.4 * (random.NextDouble() - 0.5));
            return random.Next(10) == 0 ? "" : FormattableString.Invariant($"{value:F3}");
        }

        File.WriteAllLines(At(name), Enumerable.Range(0, 24 * days)
            .Select(
                hour => string.Join(
                    ',', [FormattableString.Invariant($"2024-03-{1 + (hour / 24):D2} {hour % 24:D2}:00"),
                        .. sensors.Select(s => Cell(hour, s))]))
            .Prepend("time," + string.Join(',', sensors)));

        static int HashOf(int hour, string sensor) =>
            (int)System.IO.Hashing.XxHash32.HashToUInt32([(byte)hour, (byte)(hour >> 8), (byte)sensor[0]]);
    }
}
