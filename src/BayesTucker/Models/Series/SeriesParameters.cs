using BayesTucker.Analysis;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Series;

/// <summary>A series model as named arrays. Matrices are row-major, and a group's names start with its number.</summary>
internal static class SeriesParameters
{
    public static void Write(SeriesModel model, NamedArrays arrays)
    {
        model.Layout.Write(arrays);
        arrays.Add("period", model.Period);
        arrays.Add("groups", model.Groups.Length);
        arrays.Add("centres", model.Scales.Centres);
        arrays.Add("spreads", model.Scales.Spreads);
        foreach (var (g, (group, part)) in model.Groups.Zip(model.Models).Index())
        {
            var (own, settings) = (arrays.Part($"group{g}"), part.Settings);
            own.Add("channels", [.. group.Channels]);
            own.Add("counts", group.Own, settings.MeanPeriod, settings.ShockPeriod);
            own.Add("lags", [.. settings.Lags]);
            own.Add("settings", settings.Ridge, settings.SharedMemory, settings.OwnMemory, settings.RegimeWeight);
            own.Add("mean", part.Mean.Span);
            own.Add("shock_size", part.ShockSize.Span);
            Write(part.Dynamics, own);
            if (settings.HasLongLags)
            {
                Write(part.ShortDynamics, own.Part("short"));
            }
        }
    }

    public static SeriesModel Read(NamedArrays arrays)
    {
        double[] centres = arrays.Numbers("centres", null), spreads = arrays.Numbers("spreads", centres.Length, x => x > 0);
        var parts = Enumerable.Range(0, arrays.Integer("groups", 0, centres.Length))
            .Select(g => ReadGroup(arrays.Part($"group{g}"), centres.Length)).ToArray();
        int[] varying = [.. parts.SelectMany(part => part.Group.Channels[..part.Group.Own]).Order()];
        arrays.Require(varying.Distinct().Count() == varying.Length, "groups", "gives one channel to two groups");
        return new SeriesModel(
            SeriesLayout.Read(arrays), arrays.Integer("period", 1, int.MaxValue), new ChannelScales(centres, spreads, varying),
            [.. parts.Select(part => part.Group)], [.. parts.Select(part => part.Model)]);
    }

    private static void Write(Autoregression model, NamedArrays arrays)
    {
        arrays.Add("slopes", model.Slopes.Span);
        arrays.Add("whitening", model.Whitening.Span);
        arrays.Add("opening", model.Opening.Span);
    }

    private static (ChannelGroup Group, GroupModel Model) ReadGroup(NamedArrays arrays, int allChannels)
    {
        int[] channels = arrays.Integers("channels", null, 0, allChannels - 1);
        int[] counts = arrays.Integers("counts", 3, 1, Periods.Longest);
        int[] lags = arrays.Integers("lags", null, 1, SeriesSettings.LongestLag);
        int size = channels.Length;
        arrays.Require(size <= ChannelGroups.MostChannels && channels.Distinct().Count() == size, "channels", "is out of range");
        arrays.Require(lags is [1, ..] && lags.SequenceEqual(lags.Distinct().Order()), "lags", "does not ascend from 1");
        arrays.Require(counts[0] <= size, "counts", "exceeds the channels");
        double[] chosen = arrays.Numbers("settings", 4);
        arrays.Require(chosen is [> 0, >= 0, >= 0, >= 0 and <= 1], "settings", "is out of range");
        var settings = new SeriesSettings(lags, chosen[0], counts[1], counts[2], chosen[1], chosen[2], chosen[3]);
        var whole = ReadDynamics(arrays, settings, size);
        var model = new GroupModel(
            settings, Matrix(arrays, "mean", counts[1], size), Matrix(arrays, "shock_size", counts[2], size, x => x > 0), whole,
            settings.HasLongLags ? ReadDynamics(arrays.Part("short"), settings.Shortened(), size) : whole);
        return (new ChannelGroup(channels, counts[0]), model);
    }

    private static Autoregression ReadDynamics(NamedArrays arrays, SeriesSettings settings, int size)
    {
        int lags = settings.Lags.Length;
        MatrixView slopes = Matrix(arrays, "slopes", lags * size, size), whitening = Matrix(arrays, "whitening", size, size);
        bool isSymmetric = whitening.Span.SequenceEqual(whitening.T.Copy().Span);
        arrays.Require(isSymmetric && SmallCholesky.Factor(whitening.Copy()), "whitening", "is not positive definite");
        var model = new Autoregression(settings.Lags, slopes, whitening, Matrix(arrays, "opening", lags, size, x => x > 0));
        arrays.Require(Stability.Holds(model), "slopes", "makes forecasts explode");
        return model;
    }

    private static MatrixView Matrix(NamedArrays arrays, string name, int rows, int columns, Predicate<double>? isValid = null) =>
        new(arrays.Numbers(name, rows * columns, isValid), 0, rows, columns);
}
