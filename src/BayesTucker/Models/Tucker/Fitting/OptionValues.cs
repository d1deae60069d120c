using System.Collections;
using System.Globalization;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Fitting;

/// <summary>
/// Lists the properties of <see cref="TuckerOptions"/>. Saved models, checkpoints and the ranks of a shared fit all take their
/// options from here, so a new one needs no mention in any of them.
/// </summary>
internal static class OptionValues
{
    /// <summary>The options that can change a result.</summary>
    public static IEnumerable<PropertyInfo> Properties => typeof(TuckerOptions)
        .GetProperties(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
        .Where(property => property.CanWrite && !property.IsDefined(typeof(OfTheMachineAttribute)))
        .OrderBy(property => property.MetadataToken);

    /// <summary>Each option's name, and a text that differs whenever its value does.</summary>
    public static IEnumerable<(string Name, string Value)> Fingerprints(TuckerOptions options) =>
        Properties.Select(property => (property.Name, Text(property.GetValue(options))));

    private static string Text(object? value) => value switch
    {
        null => "",
        GammaPrior prior => Text(new[] { prior.Shape, prior.Rate }),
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
