using BayesTucker.Constraints;
using BayesTucker.Datasets;
using BayesTucker.Solvers;

namespace BayesTucker.Predictors;

/// <summary>
/// Some cells together with the rest of each gap of a counter that they touch. A gap is put in order as a whole, so that a
/// cell's answer does not depend on which others were asked for.
/// </summary>
internal sealed class CounterGaps
{
    /// <summary>For each gap, the place among <see cref="Cells"/> of each of its steps.</summary>
    private readonly Dictionary<(int Channel, int First), int[]> _gaps = [];

    /// <summary>The places of the cells that were asked for more than once, each with that of the first time.</summary>
    private readonly List<(int Place, int Original)> _repeats = [];

    private CounterGaps(Cells asked, Counters counters)
    {
        List<(int[] Index, int First, int[] Places)> touched = [];
        asked.ForEach((e, index) =>
        {
            if (counters.At(index) is (var channel, var step, { IsGap: true } gap))
            {
                if (!_gaps.TryGetValue((channel, gap.First), out int[]? places))
                {
                    places = _gaps[(channel, gap.First)] = [.. Enumerable.Repeat(-1, gap.End - gap.First)];
                    touched.Add(([.. index], gap.First, places));
                }

                Take(ref places[step - gap.First], e);
            }
        });
        List<int[]> added = [];
        foreach (var (index, first, places) in touched)
        {
            foreach (int k in Enumerable.Range(0, places.Length).Where(k => places[k] < 0))
            {
                places[k] = asked.Count + added.Count;
                added.Add(counters.AtStep(index, first + k));
            }
        }

        Cells = added is [] ? asked : Joined(asked, added, counters.Shape);
    }

    /// <summary>The cells that were asked for, and then the others.</summary>
    public Cells Cells { get; }

    /// <summary>Null if no cell lies in a counter's gap.</summary>
    public static CounterGaps? Around(Cells cells, Counters? counters) =>
        counters is not null && new CounterGaps(cells, counters) is { _gaps.Count: > 0 } found ? found : null;

    /// <summary>Changes the values of the <see cref="Cells"/> as little as it takes for none to fall within a gap.</summary>
    public double[] Order(double[] values)
    {
        foreach (int[] places in _gaps.Values)
        {
            double[] gap = Array.ConvertAll(places, place => values[place]);
            IsotonicFit.InPlace(gap);
            for (int k = 0; k < gap.Length; k++)
            {
                values[places[k]] = gap[k];
            }
        }

        _repeats.ForEach(repeat => values[repeat.Place] = values[repeat.Original]);
        return values;
    }

    private static Cells Joined(Cells asked, List<int[]> added, int[] shape)
    {
        int[][] indices = [.. shape.Select((_, n) => (int[])[.. new int[asked.Count], .. added.Select(index => index[n])])];
        asked.ForEach((e, index) =>
        {
            for (int n = 0; n < index.Length; n++)
            {
                indices[n][e] = index[n];
            }
        });
        return new(EntryList.Of(indices, shape));
    }

    private void Take(ref int original, int place)
    {
        if (original < 0)
        {
            original = place;
        }
        else
        {
            _repeats.Add((place, original));
        }
    }
}
