using System.CommandLine;
using System.Globalization;

namespace BayesTucker.Cli.Syntax;

/// <summary>A part of a tensor, spelt as NumPy's index is.</summary>
internal sealed class PartOption
{
    public ValueOption Option { get; } =
        new("--part", "RANGES", "Write only a part of a compressed tensor, as in 0:10,:,-1. A range leaves out its end.");

    /// <summary>Null if the option is absent. A single index keeps its mode, so that every format can hold the result.</summary>
    public Range[]? Ranges(ParseResult line)
    {
        return Option.Items(line) is { } items ? Array.ConvertAll(items, RangeOf) : null;

        Range RangeOf(string item) => item.Split(':') switch
        {
            [var only] when IndexOf(only) is var index => index..(index.IsFromEnd ? ^(index.Value - 1) : index.Value + 1),
            [var start, var end] => (start == "" ? Index.Start : IndexOf(start))..(end == "" ? Index.End : IndexOf(end)),
            _ => throw Malformed(),
        };

        Index IndexOf(string text) =>
            int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int number)
            && number is > int.MinValue and < int.MaxValue ? new Index(Math.Abs(number), fromEnd: number < 0) : throw Malformed();

        ArgumentException Malformed() => Option.Needs(line, "an index or a range START:END for each mode, such as 0:10,:,-1");
    }
}
