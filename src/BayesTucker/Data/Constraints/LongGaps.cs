using BayesTucker.Analysis;
using BayesTucker.Datasets;
using BayesTucker.HoldOuts;
using BayesTucker.Tensors;
using static System.FormattableString;

namespace BayesTucker.Constraints;

/// <summary>The gaps that are left unfilled: those longer than a limit, and the channels with no reading.</summary>
/// <param name="Layout">The time axis.</param>
/// <param name="MostSteps">The limit.</param>
/// <param name="Answered">Marks the readings, and the gaps that are filled.</param>
internal sealed record LongGaps(SeriesLayout Layout, int MostSteps, GapMask Answered)
{
    /// <summary>Null if there is no limit or no gap.</summary>
    /// <param name="data">The readings, as the chooser holds them.</param>
    /// <param name="limit">The caller's limit.</param>
    /// <param name="known">The time axis of earlier data.</param>
    public static LongGaps? Find(Dataset data, GapLimit? limit, SeriesLayout? known = null)
    {
        if (limit is not { } given || data is not ListedData { AbsentIsZero: false })
        {
            return null;
        }

        var observed = data.Gather();
        var mask = GapMask.Of(observed) ?? throw new ArgumentException(
            "--max-gap (TuckerOptions.MaxGap) keeps a mark for every cell, so it needs at most 33 million cells, of which at " +
            "least one in 200 is observed.");
        var layout = given.StepMode is { } step ? new SeriesLayout(step, given.CycleMode) : known ?? FindTime(observed);
        var (steps, channels) = layout.Offsets(data.Shape);
        Array.ForEach(channels, channel => MarkShortGaps(mask.IsObserved, channel, steps, given.Steps));
        return new(layout, given.Steps, mask);
    }

    public static LongGaps? Read(NamedArrays arrays, int[] shape)
    {
        if (!arrays.Has("most_steps"))
        {
            return null;
        }

        var layout = SeriesLayout.Read(arrays);
        arrays.Require(layout.Fits(shape), "time_modes", "does not fit the shape");
        return new(layout, arrays.Integer("most_steps", 0, int.MaxValue), GapMask.Read(arrays, shape));
    }

    public void Write(NamedArrays arrays)
    {
        Layout.Write(arrays);
        Answered.Write(arrays);
        arrays.Add("most_steps", MostSteps);
    }

    public bool Holds(ReadOnlySpan<int> index) => !Answered.IsObserved[Shapes.Position(index, Answered.Shape)];

    /// <summary>Says how much stays empty, if anything does.</summary>
    public IEnumerable<FitWarning> Warnings() => Answered.IsObserved.AsSpan().Count(false) is > 0 and int count
        ? [new(
            WarningCodes.Unfilled,
            Invariant($"Gaps of more than {MostSteps:N0} {(MostSteps == 1 ? "step" : "steps")} along {Layout.Description} ") +
            Invariant($"stay empty, as does a channel with no reading. That leaves {count:N0} of the entries unfilled."))]
        : [];

    private static SeriesLayout FindTime(SparseTensor observed) =>
        Arrangement.Of(Dataset.Of(observed), observed.ToDense(), null).Series ?? throw new ArgumentException(
            "--max-gap (TuckerOptions.MaxGap) counts steps of time, and no mode shows the order that time has. " +
            "Give the data a column of dates, or name the mode in GapLimit.StepMode.");

    private static void MarkShortGaps(bool[] isAnswered, int channel, int[] steps, int most)
    {
        for (int t = 0, start = 0; t <= steps.Length; t++)
        {
            if (t == steps.Length || isAnswered[channel + steps[t]])
            {
                for (int s = start; s < t && t - start <= most && t - start < steps.Length; s++)
                {
                    isAnswered[channel + steps[s]] = true;
                }

                start = t + 1;
            }
        }
    }
}
