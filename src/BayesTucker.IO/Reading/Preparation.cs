using BayesTucker.IO.Arrays;
using BayesTucker.IO.Landscapes;
using BayesTucker.IO.Text;

namespace BayesTucker.IO.Reading;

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
            : options.Shape is { } shape && (shape.Count is < 2 or > Limits.Modes || shape.Any(size => size < 1))
                ? $"{OptionNames.Shape} needs 2 to {Limits.Modes} sizes of at least 1, but it is {string.Join(',', shape)}."
            : options.IndexBase is not (null or 0 or 1)
                ? $"{OptionNames.IndexBase} must be 0 or 1, but it is {options.IndexBase}."
            : options.DecimalMark is not (null or '.' or ',') ? $"{OptionNames.DecimalMark} must be a point or a comma."
            : options.Delimiter is '"' or '\r' or '\n' or '\0'
                ? $"{OptionNames.Delimiter} cannot be a quotation mark or a line break."
            : options.Skip < 0 ? $"{OptionNames.Skip} cannot be negative."
            : options.TimeColumns is [] ? $"{OptionNames.TimeColumns} needs at least one column."
            : options.MissingWords?.Any(word => word is null || Numbers.IsNumber(word)) == true
                ? $"{OptionNames.MissingWords} takes words. Give numbers to {OptionNames.Missing}."
            : options.Step < TimeSpan.Zero ? $"{OptionNames.Step} cannot be negative."
            : !Enum.IsDefined(options.Fold ?? default) ? $"{OptionNames.Fold} must be a day or a week."
            : !Enum.IsDefined(options.Repeats ?? default) ? $"{OptionNames.Repeats} must be the mean or the first."
            : null;
        if (problem is not null)
        {
            throw new ArgumentException(problem);
        }

        _ = options.TimeFormat is { } format ? StampStyle.Named(format) : null;
    }

    /// <summary>Marks the sentinels, names and labels the modes, and hides scatter.</summary>
    /// <param name="data">The tensor.</param>
    /// <param name="path">Its file, if it has a single one.</param>
    /// <param name="options">The options with which it was read.</param>
    /// <param name="cancellation">Stops the reading of labels.</param>
    public static TensorData Apply(TensorData data, string? path, ReadOptions options, CancellationToken cancellation)
    {
        if (data.Format is not (TensorFormat.Matrix or TensorFormat.LongTable or TensorFormat.Coordinates
                or TensorFormat.TensorToolbox) && options.MissingWords is [var word, ..])
        {
            throw new ArgumentException(
                $"{OptionNames.MissingWords} needs a number for a file that is no table, but has '{word}'.");
        }

        data = options.Sentinels.Aggregate(data, Gaps.MarkSentinel);
        if (LikelySentinels.Note(data.Storage, options.Sentinels) is { } note)
        {
            data = new TensorData(data.Dense, data.Sparse, data.Annotations.WithNote(note));
        }

        data = GivenLabels.Apply(data, path, options, cancellation);
        return options.Scatter is { } width ? ScatterLines.Hide(data, width) : data;
    }
}
