using BayesTucker.Monitoring;
using BayesTucker.Tensors;

namespace BayesTucker.Regression;

/// <summary>What cross-validation found: how wrong a prediction can be, and how unusual an ordinary sample can look.</summary>
internal sealed record Margins(
    Targets Targets, MisfitLimit Residual, MisfitLimit Extreme, QuantityMargin[] Quantities, ClassMargin[] Classes)
{
    // A limit from fewer values than this is too loose to show that one of them does not belong.
    private const int LeastToTrim = 10;

    /// <summary>The unit of the residuals that <see cref="Residual"/> limits.</summary>
    public double Unit { get; init; }

    /// <summary>Learns the margins from each standard's assessment by the rules that left it out.</summary>
    public static Margins Of(Targets targets, Assessment[] heldOut, KnownValues known)
    {
        int[] units = Folds.Units(known, heldOut.Length), all = [.. Enumerable.Range(0, heldOut.Length)];
        int Independent(int[] standards) => standards.DistinctBy(i => units[i]).Count();
        QuantityMargin OfQuantity(double[] values, int q)
        {
            int[] tested = Array.FindAll(all, i => !double.IsNaN(values[i]));
            return QuantityMargin.Of(Array.ConvertAll(tested, i => (heldOut[i].Quantities[q], values[i])), Independent(tested));
        }

        ClassMargin OfClasses(string?[] labels, int s)
        {
            int[] tested = Array.FindAll(all, i => labels[i] is not null);
            return ClassMargin.Of(
                Array.ConvertAll(tested, i => (heldOut[i].Classes[s], targets.Classes[s].NumberOf(labels[i]))),
                Independent(tested));
        }

        // The residuals are taken relative to the largest, so that no square overflows.
        double unit = heldOut.Max(one => one.Residual);
        return new Margins(
            targets,
            Limit([.. heldOut.Select(one => Math.Pow(one.Residual / unit, 2))]),
            Limit([.. heldOut.Select(one => 1 + (one.Extreme * one.Extreme))]),
            [.. known.Quantities.Select((one, q) => OfQuantity(one.Values, q))],
            [.. known.Classes.Select((one, s) => OfClasses(one.Labels, s))])
        {
            Unit = unit,
        };
    }

    public static Margins Read(NamedArrays arrays, Targets targets)
    {
        static MisfitLimit Saved(double[] limit) => new(limit[0], limit[1], int.CreateSaturating(limit[2]));
        return new Margins(
            targets,
            Saved(arrays.Numbers("residual_limit", 3)),
            Saved(arrays.Numbers("extreme_limit", 3)),
            [.. targets.Quantities.Select((_, q) => QuantityMargin.Read(arrays.Part($"quantity{q}")))],
            [.. targets.Classes.Select((set, s) => ClassMargin.Read(arrays.Part($"classes{s}"), set.Labels.Length))])
        {
            Unit = arrays.Number("residual_unit", unit => unit >= 0),
        };
    }

    public void Write(NamedArrays arrays)
    {
        arrays.Add("residual_unit", Unit);
        arrays.Add("residual_limit", Residual.MeanLog, Residual.LogStd, Residual.Slices);
        arrays.Add("extreme_limit", Extreme.MeanLog, Extreme.LogStd, Extreme.Slices);
        foreach (var (q, margin) in Quantities.Index())
        {
            margin.Write(arrays.Part($"quantity{q}"));
        }

        foreach (var (s, margin) in Classes.Index())
        {
            margin.Write(arrays.Part($"classes{s}"));
        }
    }

    /// <summary>Gives an assessment its intervals, probabilities and flags, beside what is known of that sample.</summary>
    public SamplePrediction Finish(Assessment found, KnownValues known, int sample, bool isStandard)
    {
        if (found.Readings == 0)
        {
            return Empty(known, sample);
        }

        double novelty = found.Residual / Unit / Math.Sqrt(Residual.Upper(ScoreRules.FalseAlarms)(found.Readings));

        // Scores that are skewed, or that few standards determine, scatter more than Gaussian ones.
        double learnt = Math.Sqrt(Math.Max(Extreme.Upper(ScoreRules.FalseAlarms)(double.PositiveInfinity) - 1, 0));
        double distance = found.Extreme / Math.Max(found.GaussianLimit, learnt);
        var outside = (novelty > 1 ? OutsideStandards.NewSignal : OutsideStandards.None)
            | (distance > 1 ? OutsideStandards.ExtremeScores : OutsideStandards.None)
            | (found.IsBlurred ? OutsideStandards.LargeGaps : OutsideStandards.None);
        Dictionary<string, QuantityPrediction> quantities = [];
        foreach (var (q, name) in Targets.Quantities.Index())
        {
            quantities[name] = Quantities[q].Around(found.Quantities[q], known.ValueOf(name, sample));
            outside |= Quantities[q].Judge(found.Quantities[q], quantities[name]);
        }

        Dictionary<string, ClassPrediction> classes = [];
        foreach (var (s, set) in Targets.Classes.Index())
        {
            var probabilities = set.Labels.Zip(Classes[s].Soften(found.Classes[s])).ToDictionary();
            classes[set.Name] =
                new(probabilities.MaxBy(one => one.Value).Key, probabilities.AsReadOnly(), known.ClassOf(set.Name, sample));
        }

        return new(quantities.AsReadOnly(), classes.AsReadOnly(), isStandard, novelty, distance, outside);
    }

    /// <summary>What is said of a sample that has no readings.</summary>
    public SamplePrediction Empty(KnownValues known, int sample) => new(
        Targets.Quantities.ToDictionary(
            name => name, name => new QuantityPrediction(double.NaN, double.NaN, double.NaN, known.ValueOf(name, sample))),
        Targets.Classes.ToDictionary(set => set.Name, set => new ClassPrediction(
            null, set.Labels.ToDictionary(label => label, _ => double.NaN), known.ClassOf(set.Name, sample))),
        IsStandard: false, double.NaN, double.NaN, OutsideStandards.NoReadings);

    /// <summary>A limit without the standards that pass it, which would widen it until it let their like through.</summary>
    private static MisfitLimit Limit(double[] squares)
    {
        var all = MisfitLimit.Of(squares);
        double upper = all.Upper(ScoreRules.FalseAlarms)(double.PositiveInfinity);
        return squares.Length >= LeastToTrim && all.LogStd > 0 ? MisfitLimit.Of(squares.Where(square => square <= upper)) : all;
    }
}
