using System.Globalization;
using System.Net;
using BayesTucker.Cli.Output;

namespace BayesTucker.Cli.Tests;

/// <summary>Screening and alarms as a job that runs every night meets them.</summary>
public class NightlyTests : ToolTests
{
    public NightlyTests()
    {
        WriteLog("old.csv", 20);
        WriteLog("new.csv", 21, (day, _, sensor) => (day, sensor) == (20, 1) ? "-999" : null);
    }

    [Fact]
    public void Bad_readings_stay_with_a_warning_or_are_replaced_flagged_and_reported()
    {
        WriteLog("bad.csv", 20, (day, hour, sensor) => (day, hour, sensor) switch
        {
            (3, 5, 0) => "5000",
            (8, _, 1) => "11",
            (12, 4, 2) => "",
            _ => null,
        });

        var kept = Json("complete bad.csv --auto --family series --out kept.csv");
        var cleaned = Json("complete bad.csv --clean --out clean.csv --flags flags.csv --model model.npz --report report.html");

        Read("kept.csv")[77, 0].Should().Be(5000);
        ((string)kept["warnings"][0]).Should().ContainAll("25 readings", "'north'", "'east'", "2024-03-04 05:00", "--clean");
        Read("clean.csv")[77, 0].Should().BeInRange(5, 15);
        Read("flags.csv").ToArray().CountBy(flag => flag).Should().BeEquivalentTo(
            new Dictionary<double, int> { [0] = 1414, [1] = 1, [2] = 1, [3] = 24 });
        ((int)cleaned["screening"]["frozen"]).Should().Be(24);
        ModelFile.Load(At("model.npz")).Estimate.Fill(Read("bad.csv")).ToArray().Should().Equal(Read("clean.csv").ToArray());
        WebUtility.HtmlDecode(File.ReadAllText(At("report.html"))).Should()
            .ContainAll([.. cleaned["warnings"].AsArray().Select(text => (string)text), "frozen", "not for slow drift"]);
    }

    [Fact]
    public void Cleaning_a_file_as_it_came_changes_only_the_bad_cells_and_netCDF_holds_the_flags_with_the_values()
    {
        Succeed("complete new.csv --clean --like-input --out own.csv");
        Succeed("complete new.csv --clean --out all.nc --flags all.nc");

        string[] before = File.ReadAllLines(At("new.csv")), after = File.ReadAllLines(At("own.csv"));
        after[..^24].Should().Equal(before[..^24]);
        after[^1].Split(',').Zip(before[^1].Split(','), (a, b) => a == b).Should().Equal(true, true, false, true);
        File.ReadAllText(At("all.nc")).Should().Contain("reading filled_gap spike frozen error_code out_of_bounds");
    }

    [Fact]
    public void Flags_are_refused_if_nothing_would_screen() =>
        ShouldRefuse("complete old.csv --flags flags.csv", "only --auto and --clean screen");

    [Fact]
    public void A_later_file_is_read_as_the_first_was_even_if_it_is_saved_in_another_way()
    {
        Succeed("complete old.csv --fold day --missing -999 --delimiter , --model model.npz");
        File.WriteAllText(At("other.csv"), File.ReadAllText(At("new.csv")).Replace(',', ';'));

        foreach (string file in new[] { "new.csv", "other.csv" })
        {
            var json = Json($"update model.npz {file} --out filled.csv");
            Integers(json["shape"]).Should().Equal(21, 24, 3);
            ((string)json["slices"][0]["reason"]).Should().Be("no readings in 'east'");
            File.ReadAllText(At("filled.csv")).Should().NotContain("-999");
        }

        ((string)Json("update model.npz new.csv --missing 0")["slices"][0]["causes"][0]["kind"]).Should().Be("error-code");
        ((string)Json("project model.npz new.csv")["slices"][20]["causes"][0]["kind"]).Should().Be("silent");
    }

    [Fact]
    public void Empty_rows_at_the_end_of_a_day_are_silence_and_rows_that_are_still_to_come_are_not()
    {
        Succeed("complete old.csv --fold day --model model.npz");
        WriteLog("dead.csv", 21, (day, hour, _) => day == 20 && hour > 2 ? "" : null);
        File.WriteAllLines(At("early.csv"), File.ReadAllLines(At("dead.csv"))[..^21]);

        ((string)Json("update model.npz dead.csv")["slices"][0]["reason"]).Should().StartWith("no readings in");
        ((bool)Json("update model.npz early.csv")["alarm"]).Should().BeFalse();
    }

    [Fact]
    public void An_alarm_that_could_not_be_delivered_rings_again_and_a_second_run_does_not_say_all_is_well()
    {
        const string Update = "update model.npz new.csv --model model.npz";
        Succeed("complete old.csv --fold day --model model.npz");
        var before = Snapshot();
        using StringWriter messages = new();
        using var full = new FullDisk();

        Tool.Run(Words(Update), new Terminal(full, messages, false), default).Should().Be(1);

        Snapshot().Should().Equal(before);
        ((bool)Json($"{Update} --report report.html")["alarm"]).Should().BeTrue();
        File.ReadAllText(At("report.html")).Should().ContainAll("raised 1 alarm", "an error code in");
        var again = Json(Update);
        (again["alarm"], (bool)again["scored"]).Should().Be((null, false));
    }

    [Fact]
    public async Task An_update_waits_for_another_of_the_same_model()
    {
        Succeed("complete old.csv --fold day --model model.npz");
        var waits = new TaskCompletionSource();
        Task<IDisposable> second;
        using (ModelFile.Lock(At("model.npz")))
        {
            using var impatient = new CancellationTokenSource();
            second = Task.Run(() => ModelFile.Lock(At("model.npz"), waits.SetResult));
            await waits.Task;
            using var messages = new Listener(impatient.Cancel);
            Tool.Run(Words("update model.npz new.csv --model model.npz"), new Terminal(TextWriter.Null, messages, false),
                impatient.Token)
                .Should().Be(1);
            messages.ToString().Should().Contain("Another update");
            second.IsCompleted.Should().BeFalse();
        }

        (await second).Dispose();
        Directory.GetFiles(Folder, "*.lock").Should().BeEmpty();
    }

    private void WriteLog(string name, int days, Func<int, int, int, string> fault = null)
    {
        var random = new Random(1);
        string Cell(int hour, int sensor)
        {
            double value = 10 + (3 * Math.Sin((Math.PI * hour / 12) + sensor)) + random.NextDouble();
            return fault?.Invoke(hour / 24, hour % 24, sensor) ?? value.ToString("F4", CultureInfo.InvariantCulture);
        }

        File.WriteAllLines(At(name), Enumerable.Range(0, 24 * days)
            .Select(hour => FormattableString.Invariant(
                $"{new DateTime(2024, 3, 1).AddHours(hour):yyyy-MM-dd HH:mm},{Cell(hour, 0)},{Cell(hour, 1)},{Cell(hour, 2)}"))
            .Prepend("time,north,east,south"));
    }

    private sealed class FullDisk : StringWriter
    {
        public override void Write(string value) => throw new IOException("No space left on device");
    }

    private sealed class Listener(Action onLine) : StringWriter
    {
        public override void WriteLine(string value)
        {
            base.WriteLine(value);
            onLine();
        }
    }
}
