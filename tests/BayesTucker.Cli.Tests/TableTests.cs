namespace BayesTucker.Cli.Tests;

public class TableTests : ToolTests
{
    private const string Reading = "--fold day --missing ERR,-999";

    public TableTests()
    {
        File.WriteAllLines(At("old.dat"), Log(days: 8));
        File.WriteAllLines(At("new.dat"), Log(days: 9));
    }

    [Theory]
    [InlineData("complete new.dat")]
    [InlineData("update model.npz new.dat")]
    [InlineData("project model.npz new.dat --mode day")]
    public void A_verb_that_fills_gives_the_input_back_with_only_its_gaps_changed(string command)
    {
        Succeed($"complete old.dat {Reading} --model model.npz");

        Succeed($"{command} {Reading} --like-input --out filled.dat --std std.csv");

        var lines = Log(days: 9).Zip(File.ReadAllLines(At("filled.dat"))).ToArray();
        lines.Should().HaveCount(3 + (9 * 24)).And.OnlyContain(line => line.First != line.Second == HasGap(line.First));
        var filled = TensorFile.Read(At("filled.dat"), new() { Fold = Period.Day }).ToDense();
        RmsError(filled, DenseTensor.FromFunction([9, 24, 3], i => Level((24 * i[0]) + i[1], i[2]))).Should().BeLessThan(0.1);
    }

    [Fact]
    public void A_denoised_table_keeps_all_but_its_values()
    {
        Succeed($"decompose new.dat {Reading} --like-input --out smooth.dat");

        string[] lines = File.ReadAllLines(At("smooth.dat"));
        lines.Select(line => line.Split(';')[..2]).Should().BeEquivalentTo(Log(days: 9).Select(line => line.Split(';')[..2]));
        lines.Zip(Log(days: 9)).Count(line => line.First != line.Second).Should().BeGreaterThan(200);
    }

    [Fact]
    public void A_new_table_comes_with_a_note_of_what_it_lacks() => Run($"complete new.dat {Reading} --out filled.csv").Messages
        .Should().Match("*filled.csv will not have \"RECORD\", \"state\"*--like-input*");

    [Theory]
    [InlineData("complete gappy.npy --like-input --out filled.csv", "one text file")]
    [InlineData("complete gappy.csv --like-input --out filled.npy", "another format")]
    [InlineData("complete gappy.csv --like-input --out gappy.csv", "an input")]
    [InlineData("complete gappy.csv --like-input --mark-filled --out filled.csv", "--mark-filled")]
    [InlineData("complete gappy.csv --like-input", "--out")]
    [InlineData("info new.dat", "\"ERR\" in \"north\" is not a number*--missing")]
    [InlineData("info new.dat --time-column state", "--time-format")]
    [InlineData("info new.dat --time-format yyyy-mm-dd", "--time-format")]
    public void What_cannot_be_done_is_refused_before_the_fit(string command, string cause) => ShouldRefuse(command, cause);

    [Fact]
    public void Info_shows_how_each_column_was_read()
    {
        Succeed($"info new.dat {Reading}").Should().Match(
            "*heading on line 2, data from line 4, ';' between cells, decimal commas*Column 1*RECORD: carried along*");
        Json($"info new.dat {Reading} --skip 1 --time-column 0 --time-format dd.MM.yyyy_HH:mm")["columns"].AsArray()
            .Select(column => (string)column["role"]).Should().Equal("time", "carried", "value", "value", "value", "carried");
    }

    [Theory]
    [InlineData("--missing ---")]
    [InlineData("--missing=---")]
    public void Dashes_may_be_the_word_for_a_gap(string option)
    {
        File.WriteAllText(At("dashes.csv"), "time,a,b\n2024-01-01,1.5,2.5\n2024-01-02,---,3.5\n2024-01-03,4.5,1\n");
        Succeed($"info dashes.csv {option}").Should().Contain("a: value");
    }

    [Fact]
    public void Info_takes_a_folder()
    {
        Directory.CreateDirectory(At("scans.all"));
        File.WriteAllText(At("scans.all/a.csv"), ",250,260\n300,1.5,2\n310,3,4\n320,5,7\n");
        File.Copy(At("scans.all/a.csv"), At("scans.all/b.csv"));

        Integers(Json("info scans.all")["shape"]).Should().Equal(2, 3, 2);
    }

    private static bool HasGap(string line) => line.Contains("ERR") || line.Contains("-999");

    private static double Level(int hour, int sensor) => (sensor + 1) * (10 + (3 * double.SinPi(hour / 12.0)));

    private static string[] Log(int days)
    {
        var random = new Random(1);
        string Cell(int hour, int sensor) => ((hour % 17, sensor), 0.2 * (random.NextDouble() - 0.5)) switch
        {
            ((3, 0), _) => "ERR",
            ((9, 2), _) => "-999",
            var (_, noise) => FormattableString.Invariant($"{Level(hour, sensor) + noise:F2}").Replace('.', ','),
        };
        return
        [
            "Logger;shed", "time;RECORD;north;east;south;state", "-;-;°C;°C;°C;-",
            .. Enumerable.Range(0, 24 * days).Select(hour =>
                $"{13 + (hour / 24)}.03.2024 {hour % 24:D2}:00;{hour};{Cell(hour, 0)};{Cell(hour, 1)};{Cell(hour, 2)};ok"),
        ];
    }
}
