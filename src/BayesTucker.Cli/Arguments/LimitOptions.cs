using System.CommandLine;
using BayesTucker.Cli.Syntax;
using BayesTucker.IO;

namespace BayesTucker.Cli.Arguments;

/// <summary>The options that say what a channel can be, and which gaps are filled.</summary>
internal sealed class LimitOptions
{
    private const string Title = "What a channel can be";

    private readonly Option<string[]> _bounds = new("--bounds")
    {
        HelpName = "[NAME=]LOW:HIGH",
        Description = "Limits for one channel, or for all. Either end may be empty. It may be repeated.",
    };

    private readonly ValueOption
        _angle = new("--angle", "NAME[,NAME...]", "Channels in degrees, which wrap, such as a wind direction."),
        _maxGap = new("--max-gap", "N|DURATION", "Leave longer gaps, and empty channels, unfilled. In steps, or as 6h.");

    private readonly Flag _clean = Flag.Clean();

    public OptionGroup ForFits => new(Title, [_bounds, _angle, _maxGap, _clean]);

    public OptionGroup ForForecasts => new(Title, [_bounds, _angle]);

    /// <summary>Refuses what is malformed, before any file is read.</summary>
    public void Check(ParseResult line)
    {
        _ = Pairs(line);
        _ = Duration(line);
    }

    public TuckerOptions Suited(TuckerOptions options, ParseResult line, TensorData data) => options with
    {
        Clean = _clean.IsOn(line),
        Time = options.Blocks is null ? data.FindTime() : null,
        Bounds = Bounds(line, data),
        Angles = Angles(line, data),
        MaxGap = Duration(line) is { } duration ? data.GapsUpTo(duration)
            : _maxGap.Integer(line, least: 0) is { } steps ? data.GapsUpTo(steps)
            : null,
    };

    public ValueBounds[]? Bounds(ParseResult line, TensorData data) => Pairs(line) is [_, ..] pairs
        ? [.. pairs.SelectMany(pair => pair.Name is null
            ? [pair.Bounds]
            : data.FindChannels(pair.Name).Select(channel => pair.Bounds with { Channel = channel }))]
        : null;

    public IReadOnlyList<ChannelIndex>? Angles(ParseResult line, TensorData data) =>
        _angle.Items(line) is { } names ? data.FindChannels(names) : null;

    private static (string? Name, ValueBounds Bounds) Pair(string text)
    {
        int equals = text.LastIndexOf('=');
        var bounds = text[(equals + 1)..].Split(':', StringSplitOptions.TrimEntries) is [var low, var high] and not ["", ""]
            && equals != 0 ? new ValueBounds(End(low), End(high)) : throw Malformed();
        return bounds.Low >= bounds.High
            ? throw new ArgumentException($"--bounds {text} is in the wrong order. Give LOW:HIGH, with LOW below HIGH.")
            : (equals < 0 ? null : text[..equals], bounds);

        double? End(string word) =>
            word is "" ? null : ValueOption.Real(word) is { } end and not double.NaN ? end : throw Malformed();

        ArgumentException Malformed() =>
            new($"--bounds needs LOW:HIGH or NAME=LOW:HIGH, such as rH=0:100 or rain=0:, but it is '{text}'.");
    }

    private (string? Name, ValueBounds Bounds)[] Pairs(ParseResult line) => Array.ConvertAll(line.GetValue(_bounds) ?? [], Pair);

    private TimeSpan? Duration(ParseResult line) => _maxGap.Text(line)?.All(char.IsAsciiDigit) == false
        ? _maxGap.Duration(line, "a number of steps, or a length of time such as 30min, 6h or 1d")
        : null;
}
