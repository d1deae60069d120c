using BayesTucker.Tensors;

namespace BayesTucker.Constraints;

/// <summary>The readings of a series that never falls, as a meter's do.</summary>
/// <param name="Steps">When they were taken, ascending. In a forecast they lie before step 0.</param>
/// <param name="Values">The readings.</param>
/// <param name="HoldsPastEnds">False if nothing is claimed before the first reading and after the last.</param>
internal sealed record Counter(int[] Steps, double[] Values, bool HoldsPastEnds)
{
    /// <summary>A series that is as likely to fall as to rise rises so many times in a row once in a million.</summary>
    private const int FewestRises = 20;

    /// <summary>Null unless a series is a counter.</summary>
    /// <param name="series">A value for each step, with NaN for a gap.</param>
    /// <param name="isKnown">True if earlier readings have shown that it is one, so that these need only agree.</param>
    public static Counter? Of(IEnumerable<double> series, bool isKnown)
    {
        var (steps, values, rises, length) = (new List<int>(), new List<double>(), 0, 0);
        foreach (double value in series)
        {
            if (values is [.., var last] && value < last)
            {
                return null;
            }

            if (!double.IsNaN(value))
            {
                rises += values is [.., var before] && value > before ? 1 : 0;
                steps.Add(length);
                values.Add(value);
            }

            length++;
        }

        // Readings of a short stretch may be the rising flank of a peak.
        return isKnown || rises >= FewestRises
            ? new([.. steps], [.. values], isKnown || 2L * (steps[^1] - steps[0]) > length)
            : null;
    }

    public static Counter Read(NamedArrays arrays, int length)
    {
        int[] steps = arrays.Has("steps") ? arrays.Integers("steps", null, 0, length - 1) : [];
        double[] values = steps is [] ? [] : arrays.Numbers("values", steps.Length);
        arrays.Require(steps.Zip(steps.Skip(1)).All(pair => pair.First < pair.Second), "steps", "is out of order");
        arrays.Require(values.Zip(values.Skip(1)).All(pair => pair.First <= pair.Second), "values", "is out of order");
        return new(steps, values, arrays.Integer("holds_past_ends", 0, 1) == 1);
    }

    public void Write(NamedArrays arrays)
    {
        arrays.Add("holds_past_ends", HoldsPastEnds ? 1 : 0);
        if (Steps is not [])
        {
            arrays.Add("steps", [.. Steps]);
            arrays.Add("values", Values);
        }
    }

    /// <summary>The gap that a step lies in, or the step alone if it has a reading. Null where nothing is claimed.</summary>
    /// <param name="step">The step.</param>
    /// <param name="length">The number of steps in the series.</param>
    public CounterStretch? Around(int step, int length)
    {
        int place = Array.BinarySearch(Steps, step), next = ~place;
        bool isFirst = next == 0, isLast = next == Steps.Length;
        return place >= 0 ? new(step, step + 1, Values[place], Values[place], IsGap: false)
            : (isFirst || isLast) && !HoldsPastEnds ? null
            : new(
                isFirst ? 0 : Math.Max(Steps[next - 1] + 1, 0),
                isLast ? length : Steps[next],
                isFirst ? double.NegativeInfinity : Values[next - 1],
                isLast ? double.PositiveInfinity : Values[next],
                IsGap: true);
    }
}

/// <summary>Steps of a counter that lie between the same two readings, or the step of one reading.</summary>
/// <param name="First">The first step.</param>
/// <param name="End">The step after the last.</param>
/// <param name="Low">The reading before.</param>
/// <param name="High">The reading after.</param>
/// <param name="IsGap">False for a reading.</param>
internal readonly record struct CounterStretch(int First, int End, double Low, double High, bool IsGap);
