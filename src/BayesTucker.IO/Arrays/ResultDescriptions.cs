using BayesTucker.IO.Metadata;
using BayesTucker.Tensors;

namespace BayesTucker.IO;

/// <summary>
/// Tells <see cref="TensorFile"/> what a result is, and what goes into one netCDF file with it. Each method returns the same
/// data, to be given as <c>like</c>.
/// </summary>
/// <example><code>
/// TensorData sea = TensorFile.Read("example/sea.nc");
/// TuckerModel model = Tucker.Complete(sea, new TuckerOptions { MaxRank = [4] });
/// TensorFile.Write("all.nc", model.Fill(sea.ToDense()), like: sea.WithStd(model.PredictStd()).MarkingFilled());
/// TensorFile.Write("std.tif", model.PredictStd(), like: sea.DescribingStd());
/// </code></example>
public static class ResultDescriptions
{
    /// <summary>The meanings of the codes that <see cref="Screening.Flags(DenseTensor)"/> gives.</summary>
    public static IReadOnlyList<string> ReadingFlags { get; } =
        ["reading", "filled_gap", "spike", "frozen", "error_code", "out_of_bounds"];

    /// <summary>Describes standard deviations: a TIFF file does not round them, and a netCDF file names them.</summary>
    /// <param name="data">The data that they belong to.</param>
    public static TensorData DescribingStd(this TensorData data) => Describing(data, new Statistic.Std());

    /// <summary>Describes quantiles: a TIFF file does not round them, and a netCDF file names them.</summary>
    /// <param name="data">The data that they belong to.</param>
    /// <param name="probability">Above 0 and below 1.</param>
    public static TensorData DescribingQuantile(this TensorData data, double probability) =>
        Describing(data, QuantileAt(probability));

    /// <summary>Describes flags, which a netCDF file holds as bytes with their meanings.</summary>
    /// <param name="data">The data that they belong to.</param>
    /// <param name="meanings">One word for each code from 0, such as <c>reading</c> and <c>filled_gap</c>.</param>
    public static TensorData DescribingFlags(this TensorData data, IReadOnlyList<string> meanings) =>
        Describing(data, FlagOf(meanings));

    /// <summary>Adds standard deviations to a netCDF file, as a variable beside the values.</summary>
    /// <param name="data">The data that they belong to.</param>
    /// <param name="std">One for each entry.</param>
    public static TensorData WithStd(this TensorData data, DenseTensor std) => With(data, new Statistic.Std(), std);

    /// <summary>Adds quantiles to a netCDF file, as a variable beside the values.</summary>
    /// <param name="data">The data that they belong to.</param>
    /// <param name="probability">Above 0 and below 1.</param>
    /// <param name="quantiles">One for each entry.</param>
    public static TensorData WithQuantile(this TensorData data, double probability, DenseTensor quantiles) =>
        With(data, QuantileAt(probability), quantiles);

    /// <summary>Adds flags to a netCDF file, in place of those that <see cref="TensorData.MarkingFilled"/> adds.</summary>
    /// <param name="data">The data that they belong to.</param>
    /// <param name="flags">A code from 0 for each entry, or NaN where none applies.</param>
    /// <param name="meanings">One word for each code from 0, such as <c>reading</c> and <c>filled_gap</c>.</param>
    public static TensorData WithFlags(this TensorData data, DenseTensor flags, IReadOnlyList<string> meanings) =>
        With(data, FlagOf(meanings), flags);

    /// <summary>Says how the result was made, in the line that a netCDF file adds to its <c>history</c>.</summary>
    /// <param name="data">The data.</param>
    /// <param name="command">A program's name and its arguments.</param>
    public static TensorData WithHistory(this TensorData data, string command)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentException.ThrowIfNullOrWhiteSpace(command);
        return new(data.Dense, data.Sparse, data.Annotations with { Command = command });
    }

    private static Statistic.Quantile QuantileAt(double probability) =>
        new(PredictiveDistribution<DenseTensor>.Checked(probability, nameof(probability)));

    private static Statistic.Flag FlagOf(IReadOnlyList<string> meanings)
    {
        ArgumentNullException.ThrowIfNull(meanings);
        static bool IsWord(string? word) =>
            word is { Length: > 0 } && word.All(letter => char.IsAsciiLetterOrDigit(letter) || "_-.+@".Contains(letter));
        return meanings.Count is > 0 and <= sbyte.MaxValue + 1 && meanings.All(IsWord)
            ? new([.. meanings])
            : throw new ArgumentException(
                $"Flags need 1 to 128 meanings, each one word such as filled_gap, not '{string.Join("', '", meanings)}'.",
                nameof(meanings));
    }

    private static TensorData Describing(TensorData data, Statistic statistic)
    {
        ArgumentNullException.ThrowIfNull(data);
        return new(data.Dense, data.Sparse, data.Annotations with { Statistic = statistic, Ancillaries = [], Filled = null });
    }

    private static TensorData With(TensorData data, Statistic statistic, DenseTensor tensor)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(tensor);
        Shapes.CheckSame([.. tensor.Shape], data.Sizes, "tensor to write beside the values");
        var others = data.Annotations.Ancillaries
            .Where(old => old.Statistic != statistic && (old.Statistic, statistic) is not (Statistic.Flag, Statistic.Flag));
        return new(data.Dense, data.Sparse, data.Annotations with { Ancillaries = [.. others, new(statistic, tensor.Storage)] });
    }
}
