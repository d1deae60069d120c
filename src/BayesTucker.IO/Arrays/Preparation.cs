using BayesTucker.IO.Landscapes;

namespace BayesTucker.IO.Arrays;

/// <summary>Applies the options that suit every format to a tensor that has just been read.</summary>
internal static class Preparation
{
    /// <summary>Refuses values that suit no file, before any is opened.</summary>
    public static void Check(ReadOptions options)
    {
        string? problem =
            options.Scatter is { } width && !(width >= 0 && double.IsFinite(width))
                ? FormattableString.Invariant($"{OptionNames.Scatter} must be a width in nanometres, but it is {width}.")
            : options.ModeNames is { } names && (names.Any(string.IsNullOrWhiteSpace)
                || names.Distinct(StringComparer.OrdinalIgnoreCase).Count() < names.Count)
                ? $"{OptionNames.ModeNames} needs a different name for each mode, but it is '{string.Join(',', names)}'."
            : null;
        if (problem is not null)
        {
            throw new ArgumentException(problem);
        }
    }

    /// <summary>Marks the sentinels, names and labels the modes, and hides scatter.</summary>
    public static TensorData Apply(TensorData data, ReadOptions options, CancellationToken cancellation)
    {
        data = options.Sentinels.Aggregate(data, Gaps.MarkSentinel);
        if (LikelySentinels.Note(data.Storage, options.Sentinels) is { } note)
        {
            data = new TensorData(data.Dense, data.Sparse, data.Annotations.WithNote(note));
        }

        data = GivenLabels.Apply(data, options, cancellation);
        return options.Scatter is { } width ? ScatterLines.Hide(data, width) : data;
    }
}
