using System.Collections;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Fitting;

/// <summary>
/// What a checkpoint and the ranks of a shared fit compare of <see cref="TuckerOptions"/>: every option that can change a result.
/// The threads, the back end and the memory limit say only where a fit runs.
/// </summary>
internal static class OptionValues
{
    /// <summary>Each option's name, and a text that differs whenever its value does. Checkpoints keep both on disk.</summary>
    public static IEnumerable<(string Name, string Value)> Fingerprints(TuckerOptions options) =>
    [
        ("Auto", Text(options.Auto)),
        ("Blocks", Text(options.Blocks)),
        ("Prior", Text(options.Prior)),
        ("Method", Text(options.Method)),
        ("LaplaceEstimate", Text(options.LaplaceEstimate)),
        ("Start", Text(options.Start)),
        ("MaxRank", Text(options.MaxRank)),
        ("Rank", Text(options.Rank)),
        ("NoiseHyperprior", Text(options.NoiseHyperprior)),
        ("CoreHyperprior", Text(options.CoreHyperprior)),
        ("SparsityHyperprior", Text(options.SparsityHyperprior)),
        ("Tolerance", Text(options.Tolerance)),
        ("MaxIterations", Text(options.MaxIterations)),
        ("Seed", Text(options.Seed)),
        ("Smoothing", Text(options.Smoothing)),
        ("Noise", Text(options.Noise)),
        ("Center", Text(options.Center)),
        ("Standardize", Text(options.Standardize)),
        ("Transform", Text(options.Transform)),
        ("NonNegative", Text(options.NonNegative)),
        ("Saturate", Text(options.Saturate)),
        ("Weights", Text(options.Weights)),
        ("SparseWeights", Text(options.SparseWeights)),
        ("FixedFactors", Text(options.FixedFactors)),
        ("UncompressedModes", Text(options.UncompressedModes)),
        ("WarmStart", Text(options.WarmStart)),
        ("IsSmoothingGiven", Text(options.IsSmoothingGiven)),
        ("IsNoiseGiven", Text(options.IsNoiseGiven)),
        ("IsTransformGiven", Text(options.IsTransformGiven)),

        // Checkpoints from before these options do not list them, so each is listed only if it is set.
        .. options.Families is null ? [] : new[] { ("Families", Text(options.Families.Select(family => family.Id))) },
        .. options.Bounds is null ? [] : new[] { ("Bounds", Text(options.Bounds)) },
        .. options.Angles is null ? [] : new[] { ("Angles", Text(options.Angles)) },
        .. options.MaxGap is null ? [] : new[] { ("MaxGap", Text(options.MaxGap)) },
        .. !options.Clean ? [] : new[] { ("Clean", Text(options.Clean)) },
        .. options.Time is null ? [] : new[] { ("Time", Text(options.Time)) },
    ];

    private static string Text(object? value) => value switch
    {
        null => "",
        GammaPrior prior => Text(new[] { prior.Shape, prior.Rate }),
        ValueBounds bounds => Text(new object?[] { bounds.Low, bounds.High, bounds.Channel }),
        GapLimit limit => Text(new[] { limit.Steps, limit.StepMode, limit.CycleMode }),
        BlockOptions blocks => Text(new[] { blocks.Size, blocks.Overlap }),
        DenseTensor tensor => Text(tensor.Shape) + Digest(tensor.Storage),
        SparseTensor list => Text(list.Shape) + Digest(list.Storage) + Text(list.IndexStorage.Select(Digest)),
        Matrix<double> matrix => Text(DenseTensor.FromMatrix(matrix)),
        TuckerModel model => Text(new object[] { model.Core, model.Factors, model.NoiseStd }),
        IEnumerable items and not string => $"[{string.Join(',', items.Cast<object?>().Select(Text))}]",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
    };

    private static string Digest<T>(T[] values)
        where T : unmanaged
    {
        const int Run = 1 << 20;
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        for (long start = 0; start < values.Length; start += Run)
        {
            hash.AppendData(MemoryMarshal.AsBytes(values.AsSpan((int)start, (int)Math.Min(Run, values.Length - start))));
        }

        return Convert.ToHexString(hash.GetCurrentHash());
    }
}
