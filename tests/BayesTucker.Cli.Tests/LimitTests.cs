namespace BayesTucker.Cli.Tests;

public class LimitTests : ToolTests
{
    private const string Quick = "--auto --family series --threads 1";

    public LimitTests()
    {
        var random = new Random(1);
        string Row(int hour)
        {
            double day = Math.Sin(2 * Math.PI * hour / 24);
            double[] values =
            [
                hour is >= 44 and < 50 ? double.NaN : (5 * day) + random.NextDouble(),
                hour is >= 111 and < 118 ? double.NaN : Math.Min(100, 85 - (25 * day) + random.Next(5)),
                hour % 7 == 3 ? double.NaN : (360 + (int)(20 * day) + random.Next(-5, 6)) % 360,
            ];
            var cells = values.Select(value => double.IsNaN(value) ? "" : FormattableString.Invariant($"{value:F2}"));
            return FormattableString.Invariant($"2024-03-{1 + (hour / 24):D2} {hour % 24:D2}:00,{string.Join(',', cells)}");
        }

        File.WriteAllLines(At("log.csv"), Enumerable.Range(0, 192).Select(Row).Prepend("time,flux,rH,wind"));
    }

    [Fact]
    public void Channels_are_named_by_their_headings_and_a_saved_model_keeps_their_limits()
    {
        string said = Succeed(
            $"complete log.csv {Quick} --bounds rh=0:100 --bounds flux=-9: --angle wind --max-gap 6h --model model.npz " +
            "--out filled.csv --report report.html");
        Succeed("draw model.npz --count 2 --out draws.npy");

        var (filled, draws) = (Read("filled.csv"), Read("draws.npy"));
        Enumerable.Range(0, 192).Should().OnlyContain(t => filled[t, 2] < 35 || filled[t, 2] > 325);
        Enumerable.Range(0, 192).Should()
            .OnlyContain(t => double.IsNaN(draws[1, t, 1]) ? t >= 111 && t < 118 : draws[1, t, 1] <= 100);
        said.Should().NotContain("channel 1");
        File.ReadAllText(At("report.html")).Should().Contain("That leaves 7 of the entries unfilled").And.NotContain("NaN<");
    }

    [Theory]
    [InlineData("--max-gap 6h", 7)]
    [InlineData("--max-gap 359min", 13)]
    [InlineData("--max-gap 7", 0)]
    [InlineData("--max-gap 5 --fold day", 13)]
    [InlineData("--max-gap 6h --fold day", 7)]
    public void A_gap_is_measured_along_the_table_s_time(string flags, int empty)
    {
        Succeed($"complete log.csv {flags} --max-iterations 5 --out filled.csv");
        Read("filled.csv").ToArray().Count(double.IsNaN).Should().Be(empty);
    }

    [Fact]
    public void A_forecast_takes_bounds_and_angles()
    {
        Succeed("forecast log.csv --steps 24 --bounds rH=:100 --angle wind --out next.csv");

        var next = Read("next.csv");
        Enumerable.Range(0, 24).Should().OnlyContain(t => next[t, 1] <= 100 && (next[t, 2] < 35 || next[t, 2] > 325));
    }

    [Fact]
    public void Each_column_has_an_error_of_its_own_under_its_heading()
    {
        var evaluated = Json("evaluate log.csv --fold day --max-iterations 5")["channels"].AsArray();
        string said = Succeed($"complete log.csv {Quick} --report report.html");

        evaluated.Select(row => (string)row["label"]).Should().Equal("flux", "rH", "wind");
        evaluated.Should().OnlyContain(row => (double)row["interpolationRmse"] > 0 && (double)row["coverage"] <= 1);
        said.Should().MatchRegex(@"By channel +flux +±0\.[2-9]").And.NotContain("typical");
        File.ReadAllText(At("report.html")).Should().ContainAll("The error of each channel", "<td>rH</td>");
    }

    [Fact]
    public void The_warning_of_an_angle_has_its_heading() =>
        Json("complete log.csv --max-iterations 5")["warnings"].AsArray().Select(warning => (string)warning)
            .Should().ContainMatch("The readings of 'wind' jump*--angle and add --auto.");

    [Theory]
    [InlineData("complete log.csv --bounds rH=100:0", "rH=100:0 is in the wrong order")]
    [InlineData("complete log.csv --bounds rH=0", "needs LOW:HIGH or NAME=LOW:HIGH")]
    [InlineData("complete log.csv --bounds nan:1", "needs LOW:HIGH or NAME=LOW:HIGH")]
    [InlineData("complete log.csv --bounds damp=0:1", "no channel 'damp'. Give one of flux, rH, wind.")]
    [InlineData("complete log.csv --bounds rH=0:99 --out filled.csv", "reading at (2024-03-01*, rH) is 100*upper bound of 99")]
    [InlineData("evaluate log.csv --bounds -1:", "flux) is -*below its lower bound of -1")]
    [InlineData("forecast log.csv --bounds rH=0:10", "rH) is*check --bounds")]
    [InlineData("complete log.csv --angle wind", "--angle needs --auto")]
    [InlineData("complete log.csv --auto --angle wind --bounds wind=0:360", "name 'wind' twice")]
    [InlineData("complete log.csv --max-gap soon", "a number of steps, or a length of time")]
    [InlineData("complete log.csv --max-gap 10min", "less than the data's step")]
    [InlineData("complete gappy.npy --max-gap 6h", "no dates")]
    [InlineData("complete gappy.npy --bounds 14=0:1", "an index of the last mode, from 0 to 13")]
    public void A_limit_that_cannot_hold_is_refused_in_the_user_s_words(string command, string cause) =>
        ShouldRefuse(command, cause);
}
