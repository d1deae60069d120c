using BayesTucker.Kernels;

namespace BayesTucker.Neighbours.Series;

/// <summary>A series model as named arrays. Matrices are row-major, and a group's names start with its number.</summary>
internal sealed class SeriesParameters(IReadOnlyDictionary<string, double[]> arrays, string prefix)
{
    public static Dictionary<string, double[]> Write(SeriesModel model)
    {
        Dictionary<string, double[]> all = new()
        {
            ["layout"] = [model.Layout.StepMode, model.Layout.GrowingMode, model.Period, model.Groups.Length],
            ["centres"] = [.. model.Scales.Centres],
            ["spreads"] = [.. model.Scales.Spreads],
        };
        foreach (var (g, (group, part)) in model.Groups.Zip(model.Models).Index())
        {
            var settings = part.Settings;
            all[$"{g}_channels"] = [.. group.Channels];
            all[$"{g}_counts"] = [group.Own, settings.MeanPeriod, settings.ShockPeriod];
            all[$"{g}_lags"] = [.. settings.Lags];
            all[$"{g}_settings"] = [settings.Ridge, settings.SharedMemory, settings.OwnMemory, settings.RegimeWeight];
            all[$"{g}_mean"] = [.. part.Mean.Span];
            all[$"{g}_shock_size"] = [.. part.ShockSize.Span];
            Write(part.Dynamics, $"{g}_", all);
            if (settings.HasLongLags)
            {
                Write(part.ShortDynamics, $"{g}_short_", all);
            }
        }

        return all;
    }

    public static SeriesModel Read(IReadOnlyDictionary<string, double[]> arrays)
    {
        var top = new SeriesParameters(arrays, "");
        int[] header = top.Integers("layout", 4, 0, int.MaxValue);
        var layout = new SeriesLayout(header[0], header[1] == header[0] ? null : header[1]);
        top.Require(header[2] >= 1 && header[3] <= arrays.Count, "layout", "has no period or too many groups");
        double[] centres = top.Numbers("centres", null), spreads = top.Positive("spreads", 1, centres.Length).Data;
        var parts = Enumerable.Range(0, header[3]).Select(g => new SeriesParameters(arrays, $"{g}_").Group(centres.Length)).ToArray();
        int[] varying = [.. parts.SelectMany(part => part.Group.Channels[..part.Group.Own]).Order()];
        top.Require(varying.Distinct().Count() == varying.Length, "channels", "gives one channel to two groups");
        return new SeriesModel(
            layout, header[2], new ChannelScales(centres, spreads, varying),
            [.. parts.Select(part => part.Group)], [.. parts.Select(part => part.Model)]);
    }

    private static void Write(Autoregression model, string prefix, Dictionary<string, double[]> all)
    {
        all[prefix + "slopes"] = [.. model.Slopes.Span];
        all[prefix + "whitening"] = [.. model.Whitening.Span];
        all[prefix + "opening"] = [.. model.Opening.Span];
    }

    private (ChannelGroup Group, GroupModel Model) Group(int allChannels)
    {
        int[] channels = Integers("channels", null, 0, allChannels - 1), counts = Integers("counts", 3, 1, Periods.Longest);
        int[] lags = Integers("lags", null, 1, SeriesSettings.LongestLag);
        int size = channels.Length;
        Require(size <= ChannelGroups.MostChannels && channels.Distinct().Count() == size, "channels", "has repeats or is too long");
        Require(lags is [1, ..] && lags.SequenceEqual(lags.Distinct().Order()), "lags", "does not ascend from 1");
        Require(counts[0] <= size, "counts", "exceeds the channels");
        double[] chosen = Numbers("settings", 4);
        Require(chosen is [> 0, >= 0, >= 0, >= 0 and <= 1], "settings", "is out of range");
        var settings = new SeriesSettings(lags, chosen[0], counts[1], counts[2], chosen[1], chosen[2], chosen[3]);
        var whole = Dynamics("", settings, size);
        var model = new GroupModel(
            settings, Matrix("mean", counts[1], size), Positive("shock_size", counts[2], size), whole,
            settings.HasLongLags ? Dynamics("short_", settings.Shortened(), size) : whole);
        return (new ChannelGroup(channels, counts[0]), model);
    }

    private Autoregression Dynamics(string name, SeriesSettings settings, int size)
    {
        int lags = settings.Lags.Length;
        MatrixView slopes = Matrix(name + "slopes", lags * size, size), whitening = Matrix(name + "whitening", size, size);
        bool symmetric = whitening.Span.SequenceEqual(whitening.T.Copy().Span);
        Require(symmetric && SmallCholesky.Factor(whitening.Copy()), name + "whitening", "is not symmetric and positive definite");
        var model = new Autoregression(settings.Lags, slopes, whitening, Positive(name + "opening", lags, size));
        Require(Stability.Holds(model), name + "slopes", "makes forecasts explode");
        return model;
    }

    private double[] Numbers(string name, int? length)
    {
        Require(arrays.TryGetValue(prefix + name, out double[]? values), name, "is missing");
        Require(values!.Length == (length ?? values.Length), name, $"has {values.Length} numbers instead of {length}");
        Require(values.All(double.IsFinite), name, "holds NaN or infinity");
        return [.. values];
    }

    private int[] Integers(string name, int? length, int least, int most)
    {
        double[] values = Numbers(name, length);
        Require(values.All(v => double.IsInteger(v) && v >= least && v <= most), name, $"must hold whole numbers from {least} to {most}");
        return Array.ConvertAll(values, value => (int)value);
    }

    private MatrixView Matrix(string name, int rows, int columns) => new(Numbers(name, rows * columns), 0, rows, columns);

    private MatrixView Positive(string name, int rows, int columns)
    {
        var matrix = Matrix(name, rows, columns);
        Require(matrix.Data.All(value => value > 0), name, "must be positive");
        return matrix;
    }

    private void Require(bool holds, string name, string fault)
    {
        if (!holds)
        {
            throw new InvalidDataException($"The series model's array '{prefix}{name}' {fault}.");
        }
    }
}
