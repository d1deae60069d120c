using BayesTucker.Tensors;

namespace BayesTucker.IO.Arrays;

/// <summary>Marks entries as missing, in a tensor that has just been read and that nobody else has seen.</summary>
internal static class Gaps
{
    /// <summary>Replaces a sentinel with NaN, also where the file rounded it to single precision.</summary>
    public static TensorData MarkSentinel(TensorData data, double sentinel)
    {
        double[] values = data.Storage;
        double rounded = float.IsNormal((float)sentinel) && values.AsSpan().IndexOf(sentinel) < 0 ? (float)sentinel : sentinel;
        int found = 0;
        for (int i = 0; i < values.Length; i++)
        {
            if (values[i] == rounded)
            {
                values[i] = double.NaN;
                found++;
            }
        }

        string note = FormattableString.Invariant($"Entries equal to {sentinel}, and so missing: {found:N0}.");
        return new TensorData(data.Dense, data.Sparse, data.Annotations.WithNote(note));
    }

    /// <summary>The same for a part of a file, which need not show whether its sentinels were rounded.</summary>
    public static void MarkSentinels(Span<double> values, double[] sentinels)
    {
        foreach (double sentinel in sentinels)
        {
            values.Replace(sentinel, double.NaN);
            values.Replace(float.IsNormal((float)sentinel) ? (float)sentinel : sentinel, double.NaN);
        }
    }

    /// <summary>Sets to NaN each entry where the mask is zero, NaN or absent.</summary>
    public static void ApplyMask(TensorData data, TensorData mask)
    {
        if (!mask.Sizes.SequenceEqual(data.Sizes))
        {
            throw new TensorFormatException(
                $"The mask is {Shapes.Describe(mask.Sizes)}, but the data is {Shapes.Describe(data.Sizes)}.");
        }

        for (int n = 0; n < data.Modes.Count; n++)
        {
            if (data.Modes[n].Labels is { } ours && mask.Modes[n].Labels is { } theirs
                && !ours.SequenceEqual(theirs, StringComparer.OrdinalIgnoreCase))
            {
                throw new TensorFormatException(
                    $"The mask's labels for {data.Modes[n].Name} differ from the data's. Give both the same, in the same order.");
            }
        }

        double[] values = data.Storage;
        double[] observed = (data.Sparse, mask.Sparse) switch
        {
            (null, _) => mask.ToDense().Storage,
            ({ } entries, null) => entries.ValuesIn(mask.Dense!),
            ({ } entries, { } listed) => entries.ValuesIn(listed, absent: 0),
        };
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = Math.Abs(observed[i]) > 0 ? values[i] : double.NaN;
        }
    }
}
