using BayesTucker.Datasets;
using BayesTucker.Tensors;

namespace BayesTucker.Constraints;

/// <summary>The channels whose readings show that they are never below zero, in data that has negative readings too.</summary>
/// <param name="Mode">The mode of the channels.</param>
/// <param name="Indices">Those channels, ascending.</param>
internal sealed record NonNegativeChannels(int Mode, int[] Indices)
{
    /// <summary>Independent readings of either sign are all positive so many times in a row once in a million.</summary>
    private const int FewestReadings = 20;

    /// <summary>So many readings of exactly zero show a floor, whatever other channels do.</summary>
    private const int Pile = 8;

    /// <summary>A channel is compared with so many others, which keeps the work in proportion to the data.</summary>
    private const int MostTwins = 16;

    /// <summary>Null if there is no such channel.</summary>
    /// <param name="data">The readings.</param>
    /// <param name="readings">The same in dense form, if there is room for it.</param>
    /// <param name="mode">The mode of the channels.</param>
    public static NonNegativeChannels? Find(Dataset data, DenseTensor? readings, int mode)
    {
        var tallies = Tallies(data, mode);
        int[] all = [.. Enumerable.Range(0, tallies.Length)], signed = Array.FindAll(all, c => tallies[c].Negatives > 0);
        bool IsDoubtful(int c) => readings is not null && tallies[c].Zeros < Pile
            && signed.OrderBy(other => Math.Abs(tallies[other].Mean - tallies[c].Mean)).Take(MostTwins)
                .Any(other => FallsInGaps(readings, mode, c, other, tallies[c].Mean));
        return Of(mode, all.Where(c => tallies[c] is { Negatives: 0, Count: >= FewestReadings } && !IsDoubtful(c)));
    }

    public static NonNegativeChannels? Read(NamedArrays arrays, int[] shape) =>
        arrays.Has("mode") && arrays.Integer("mode", 0, shape.Length - 1) is int mode
            ? Of(mode, arrays.Integers("channels", null, 0, shape[mode] - 1))
            : null;

    /// <summary>Null if there are none.</summary>
    public static NonNegativeChannels? Of(int mode, IEnumerable<int> indices) =>
        indices.Order().ToArray() is [_, ..] sorted ? new(mode, sorted) : null;

    public void Write(NamedArrays arrays)
    {
        arrays.Add("mode", Mode);
        arrays.Add("channels", [.. Indices]);
    }

    public bool Holds(ReadOnlySpan<int> index) => Array.BinarySearch(Indices, index[Mode]) >= 0;

    /// <summary>Those of the channels that have no negative reading in other data either.</summary>
    public NonNegativeChannels? StillSoIn(Dataset data)
    {
        var tallies = Tallies(data, Mode);
        return Of(Mode, Indices.Where(c => tallies[c].Negatives == 0));
    }

    private static Tally[] Tallies(Dataset data, int mode)
    {
        var tallies = new Tally[data.Shape[mode]];
        data.ForEach((index, value) => tallies[index[mode]].Add(value));
        return tallies;
    }

    /// <summary>
    /// A thermometer that was away for the winter has no negative reading either. The sign of that is a twin, which foretells the
    /// channel's readings better than their own mean does, and is negative at least twice as often in its gaps as beside them.
    /// </summary>
    private static bool FallsInGaps(DenseTensor readings, int mode, int channel, int twin, double mean)
    {
        int stride = Shapes.Length([.. readings.Shape.Skip(mode + 1)]);
        double fromTwin = 0, fromMean = 0;
        Tally beside = default, inGaps = default;
        for (int start = 0; start < readings.Length; start += stride * readings.Shape[mode])
        {
            for (int cell = start; cell < start + stride; cell++)
            {
                double own = readings.Storage[cell + (channel * stride)], other = readings.Storage[cell + (twin * stride)];
                if (!double.IsNaN(other) && double.IsNaN(own))
                {
                    inGaps.Add(other);
                }
                else if (!double.IsNaN(other))
                {
                    beside.Add(other);
                    (fromTwin, fromMean) = (fromTwin + Math.Abs(own - other), fromMean + Math.Abs(own - mean));
                }
            }
        }

        return fromTwin < fromMean && inGaps.Negatives * beside.Count > 2 * beside.Negatives * inGaps.Count;
    }

    private record struct Tally(double Count, double Negatives, double Zeros, double Mean)
    {
        public void Add(double value) => this = new(
            Count + 1, Negatives + (value < 0 ? 1 : 0), Zeros + (value == 0 ? 1 : 0), Mean + ((value - Mean) / (Count + 1)));
    }
}
