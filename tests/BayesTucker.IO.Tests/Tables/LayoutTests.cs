using System.Globalization;
using System.Text;
using CsCheck;

namespace BayesTucker.IO.Tests.Tables;

/// <summary>One table of two stations and two quantities, written in many ways.</summary>
public class LayoutTests : FileTests
{
    private const int Hours = 48;

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    /// <summary>The headings of the time, its cells with bars between, and the pattern to give if one is asked for.</summary>
    private static readonly (string Headings, Func<DateTime, string> Spell, string Format)[] Times =
    [
        As("time", "yyyy-MM-dd HH:mm:ss"), As("time", "yyyy-MM-ddTHH:mm'+01:00'"), As("when", "dd.MM.yyyy HH:mm"),
        As("Date|Time", "MM/dd/yyyy|h:mm tt"), As("Date|Hour", "yyyy-MM-dd|H"), As("stamp", "yyyyMMddHH"),
        As("stamp", "yyyyMMddHHmm"), As("t0", "yyyyMMddTHHmmss'Z'"), As("YYYYMMDD|HH", "yyyyMMdd|HH"),
        As("Year|Month|Day|Hour", "yyyy|M|d|H"), As("hh|dd|mm|yyyy", "HH|dd|MM|yyyy"),
        ("Year|DOY|HHMM", time => $"{time.Year}|{time.DayOfYear}|{100 * time.Hour}", null),
        ("timestamp", time => $"{(time - DateTime.UnixEpoch).TotalSeconds}", null),
        ("DateTime", time => time.ToOADate().ToString("0.######", Invariant), null),
        As("zeitpunkt", "HH'h'ddMMyy") with { Item3 = "%Hh%d%m%y" },
    ];

    private static readonly string[] Preambles =
        ["", "# exported today\n", "Report\n\n", "Serial|1234\nInterval|60\n\n", "A|B|C|D|E|F|G|H|I|J|K|L|M|N\n"];

    [Fact]
    public void Every_layout_gives_the_same_tensor_and_comes_back_letter_for_letter() => ForAll(Gen.Int, 100, seed =>
    {
        var random = new Random(seed);
        var truth =
            DenseTensor.FromFunction([2, 24, 2, 2], i => i[3] == 0 ? random.Next(-500, 3000) / 100.0 : random.Next(30, 90));
        var given = truth.Map(x => random.Next(12) == 0 ? double.NaN : x);
        var layout = new Layout(seed);
        string path = Save("table.txt", layout.Bytes(given));

        var data = ReadAsAdvised(path, layout, new() { Fold = Period.Day });
        var expected = layout.IsFlat ? DenseTensor.Wrap(given.ToArray(), 2, 24, 4) : given;
        ShouldHold(data, expected);

        TensorFile.WriteLikeInput(At("same.txt"), expected, data);
        TensorFile.WriteLikeInput(At("filled.txt"), DenseTensor.Wrap(truth.ToArray(), [.. expected.Shape]), data);
        File.ReadAllBytes(At("same.txt")).AsSpan().SequenceEqual(layout.Bytes(given)).Should().BeTrue();
        layout.Encoding.GetString(File.ReadAllBytes(At("filled.txt"))).Should()
            .Be(layout.Encoding.GetString(layout.Bytes(truth)));
    });

    private static (string, Func<DateTime, string>, string) As(string headings, string format) =>
        (headings, time => time.ToString(format, Invariant), null);

    /// <summary>Gives each option that a refusal names, once, as a user who knows the file would.</summary>
    private static TensorData ReadAsAdvised(string path, Layout layout, ReadOptions options)
    {
        try
        {
            return TensorFile.Read(path, options);
        }
        catch (TensorFormatException error)
        {
            bool Names(string flag) => error.Message.Contains(flag, StringComparison.Ordinal);
            var advised = Names("--missing") && options.MissingWords is null ? options with { MissingWords = [layout.Gap] }
                : Names("--time-format") && options.TimeFormat is null ? options with { TimeFormat = layout.Time.Format }
                : Names("--date-order") ? options with { DateOrder = DateOrder.MonthFirst }
                : options;
            advised.Should().NotBe(options, "a refusal must name what helps: {0}\n{1}", error.Message, layout.Start);
            return ReadAsAdvised(path, layout, advised);
        }
    }

    /// <summary>Choices that depend on a seed alone, so that two tensors can be written alike.</summary>
    private sealed class Layout
    {
        private readonly int _seed, _form;
        private readonly char _delimiter;
        private readonly string _newLine, _preamble, _legend;
        private readonly bool _hasComma, _hasUnits, _hasCounter, _hasEnd, _hasFlag, _isQuoted, _hasMark, _timeIsLast;

        public Layout(int seed)
        {
            var random = new Random(_seed = seed ^ 0x5EED);
            T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];
            (Time, _form, _delimiter) = (Any(Times), random.Next(3), Any(',', ';', '\t', '|', ' '));
            (_newLine, _preamble, _legend) =
                (Any("\n", "\r\n", "\r"), Any(Preambles), Any("", "\nT: temperature\nRH: humidity\n"));
            (_hasComma, _hasUnits, _hasCounter) = (_delimiter == ';' && Any(true, false), Any(true, false), Any(true, false));
            (_hasEnd, _hasFlag, _isQuoted, _timeIsLast) =
                (Any(true, false), Any(true, false), Any(true, false), random.Next(4) == 0);
            (Encoding, _hasMark) =
                Any((Encoding.UTF8, false), (Encoding.UTF8, true), (Encoding.Unicode, true), (Encoding.Latin1, false));
            Gap = Any(_delimiter == ' ' ? "NaN" : "", "NA", "ERR");
            if (Time.Format is not null)
            {
                // Only the rules for known times can tell these from the data.
                (_preamble, _legend, _hasEnd) = ("", "", false);
            }
        }

        public (string Headings, Func<DateTime, string> Spell, string Format) Time { get; }

        public Encoding Encoding { get; }

        public string Gap { get; }

        /// <summary>True if each station's quantities have columns of their own.</summary>
        public bool IsFlat => _form == 0;

        public string Start { get; private set; }

        public byte[] Bytes(DenseTensor values)
        {
            string[] names =
                _form switch { 0 => ["aT", "aRH", "bT", "bRH"], 1 => ["site", "T", "RH"], _ => ["site", "kind", "value"] };
            var random = new Random(_seed);
            (int Hour, int Site, int Kind)[] rows =
            [
                .. from site in Enumerable.Range(0, _form > 0 ? 2 : 1)
                from kind in Enumerable.Range(0, _form > 1 ? 2 : 1)
                from hour in Enumerable.Range(0, Hours)
                select (hour, site, kind),
            ];
            rows = random.Next(3) switch { 0 => rows, 1 => [.. rows.Order()], _ => [.. rows.OrderDescending()] };
            string[] time = Time.Headings.Split('|');
            List<string> lines = [Line("RECORD", time, "end", names, "status")];
            lines.AddRange(_hasUnits ? [Line("RN", [.. time.Select(_ => "-")], "-", [.. names.Select(_ => "°C")], "-")] : []);
            foreach (var (n, (hour, site, kind)) in rows.Index())
            {
                var moment = new DateTime(2024, 3, 4).AddHours(hour);
                string Cell(int s, int k) => values[hour / 24, hour % 24, s, k] is var x && double.IsNaN(x) ? Gap
                    : x.ToString(k == 0 || _form == 2 ? "F2" : "F0", Invariant).Replace('.', _hasComma ? ',' : '.');
                string[] cells = _form switch
                {
                    0 => [Cell(0, 0), Cell(0, 1), Cell(1, 0), Cell(1, 1)],
                    1 => [$"s{site}", Cell(site, 0), Cell(site, 1)],
                    _ => [$"s{site}", $"k{kind}", Cell(site, kind)],
                };
                string flag = random.Next(4) > 0 ? "ok" : "est";
                lines.Add(Line($"{n}", Time.Spell(moment).Split('|'), $"{moment.AddHours(1):s}", cells, flag));
            }

            string text =
                _preamble.Replace('|', _delimiter) + string.Join('\n', lines) + (_legend.Length > 0 ? "\n" + _legend : "");
            Start = text[..400];
            return Encoding.GetBytes((_hasMark ? "\uFEFF" : "") + text.Replace("\n", _newLine));
        }

        private string Line(string counter, string[] time, string end, string[] rest, string flag)
        {
            string[] times = [.. time.Concat(_hasEnd && time.Length == 1 ? [end] : [])
                .Select(cell => _isQuoted || cell.Contains(_delimiter) ? $"\"{cell}\"" : cell)];
            return string.Join(_delimiter, (_hasCounter ? [counter] : Array.Empty<string>())
                .Concat(_timeIsLast ? rest.Concat(times) : times.Concat(rest)).Concat(_hasFlag ? [flag] : []));
        }
    }
}
