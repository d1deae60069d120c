using BayesTucker.Auto;
using BayesTucker.IO.NumPy;
using BayesTucker.Tensors;

namespace BayesTucker.IO.Models;

/// <summary>The manifest's record of how an automatic fit blends and calibrates its models.</summary>
internal sealed record BlendEntry(BlendTest[] Tests)
{
    private const string FibresName = "observed_fibres";
    private const double Rounding = 1e-9;

    public static void WriteFibres(NpzWriter archive, TuckerBlend blend)
    {
        if (blend.Pattern is { Observed: var keys })
        {
            archive.Add(FibresName, Array.ConvertAll(keys, key => (double)key), [keys.Length]);
        }
    }

    public TuckerBlend Read(ModelArrays archive, TuckerModel[] models)
    {
        int[] shape = models[0].Sizes;
        Manifest.Require(
            Tests is [{ FibreMode: null }] || (Tests is [{ FibreMode: null }, { FibreMode: >= 0 and int n }] && n < shape.Length),
            "calibration");
        Manifest.Require(Tests.All(test => Suits(test, models)), "blend");
        return new TuckerBlend(
            models,
            Array.ConvertAll(Tests, test => test with { Trials = Array.AsReadOnly(test.Trials.ToArray()) }),
            Tests[^1].FibreMode is { } mode
                ? new GapPattern(shape, mode, ReadFibres(archive, Shapes.Cells(shape) / shape[mode]))
                : null);
    }

    /// <summary>Each model has one trial, and their weights add up to 1.</summary>
    private static bool Suits(BlendTest test, TuckerModel[] models) =>
        test is { Count: >= 0, IntervalScale: > 0 and <= double.MaxValue }
        && test.Trials.All(trial => trial.Weight >= 0)
        && models.All(model => test.Trials.Count(trial => trial.Describes(model)) == 1)
        && Math.Abs(models.Sum(test.WeightOf) - 1) < Rounding;

    private static long[] ReadFibres(ModelArrays archive, double fibres)
    {
        double[] keys = archive.Read(FibresName, [ModelArrays.AnySize]).Values;
        Manifest.Require(
            keys.Index().All(key => key.Item < fibres && key.Item > (key.Index == 0 ? -1 : keys[key.Index - 1])),
            $"array {FibresName} has an entry that");
        return Array.ConvertAll(keys, key => (long)key);
    }
}
