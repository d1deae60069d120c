using System.Globalization;
using BayesTucker.IO.Arrays;
using BayesTucker.IO.Binary;
using BayesTucker.IO.Dispatch;
using BayesTucker.IO.Text;

namespace BayesTucker.IO.Reading;

/// <summary>Gives a tensor the names and labels that the user supplies beside its file.</summary>
internal static class GivenLabels
{
    public static TensorData Apply(TensorData data, string? input, ReadOptions options, CancellationToken cancellation)
    {
        if (options is { ModeNames: null, LabelFiles: null })
        {
            return data;
        }

        var names = options.ModeNames ?? [.. data.Modes.Select(mode => mode.Name)];
        if (names.Count != data.Modes.Count)
        {
            throw new TensorFormatException(
                $"{OptionNames.ModeNames} has {names.Count} names, but the data has {data.Modes.Count} modes. " +
                "Give one for each.");
        }

        ModeInfo[] modes = [.. data.Modes.Zip(names, (mode, name) => new ModeInfo(name, mode.Labels))];
        foreach (var (word, path) in options.LabelFiles ?? new Dictionary<string, string>())
        {
            int n = Find(word, names);
            string[] labels = data.Variable is not null && input is not null && !Path.Exists(path)
                ? InputFile.Use(input, options, file => Inside(file, path), cancellation)
                : Read(path, data.Sizes[n], options, cancellation);
            bool hasHeading = labels.Length == data.Sizes[n] + 1 && IsHeading(labels, names[n]);
            if (labels.Length != data.Sizes[n] && !hasHeading)
            {
                throw new TensorFormatException(
                    $"{path}: It has {(labels.Length > data.Sizes[n] + 1 ? "too many" : labels.Length)} labels, " +
                    $"but {names[n]} has {data.Sizes[n]} indices. Give one for each" +
                    (Path.Exists(path) ? ", on a line of its own." : "."));
            }

            string name = hasHeading && names[n] == ModeInfo.DefaultName(n) ? labels[0] : names[n];
            modes[n] = new ModeInfo(name, labels[^data.Sizes[n]..]);
        }

        return new TensorData(data.Dense, data.Sparse, data.Annotations with { Modes = modes });
    }

    private static int Find(string word, IReadOnlyList<string> names) =>
        Numbers.Index(word) is >= 0 and int number && number < names.Count ? number
        : names.ToList().FindIndex(name => name.Equals(word, StringComparison.OrdinalIgnoreCase)) is >= 0 and int named ? named
        : throw new TensorFormatException(
            $"{OptionNames.Labels} needs a mode, but '{word}' is not one. Give a number from 0 to {names.Count - 1}, " +
            $"or one of {string.Join(", ", names)}.");

    /// <summary>One line too many is a heading if it is the mode's name, or a word above numbers or dates.</summary>
    private static bool IsHeading(string[] lines, string name) => lines[0].Equals(name, StringComparison.OrdinalIgnoreCase)
        || (!lines[0].Any(char.IsAsciiDigit) && lines.Skip(1).All(label => label.Any(char.IsAsciiDigit)));

    /// <summary>The lines of a text file, the cells of its only line, or a vector of numbers. It stops at two too many.</summary>
    private static string[] Read(string path, int size, ReadOptions options, CancellationToken cancellation)
    {
        return InputStream.Use(path, ReadText, cancellation)
            ?? InputFile.Use(path, new ReadOptions(), file => Vector(file.Load(null, "a file of its own")), cancellation);

        string[]? ReadText(Stream stream)
        {
            var source = new Source(stream);
            return Signatures.Of(source.Start(1 << 12), path) != TensorFormat.None ? null
                : TextSource.Read(source, options.Encoding, Lines);
        }

        string[] Lines(TextSource text)
        {
            string sample = text.Sample().Trim();
            bool isRow = size > 1 && !sample.AsSpan().ContainsAny('\r', '\n');
            using var reader = text.Open();
            var rows = Row.Parse(reader, isRow ? "\t;,".FirstOrDefault(sample.Contains, Row.Blanks) : Row.WholeLine);
            return [.. rows.SelectMany(row => row.Cells).Take(size + 2).Select(text.Label)];
        }
    }

    /// <summary>The strings or the numbers of an array in the data's own file.</summary>
    private static string[] Inside(InputFile file, string name)
    {
        try
        {
            return file.Arrays.FirstOrDefault(array => array.Name == name)?.Strings?.Invoke()
                ?? Vector(file.Load(name, OptionNames.Labels));
        }
        catch (TensorFormatException error)
        {
            throw new TensorFormatException(
                $"There is no file {name}, nor can an array of that name give labels. {error.Message}", error);
        }
    }

    /// <summary>A fraction in single precision is spelt as it was typed, without the digits that a double adds.</summary>
    private static string[] Vector(Contents vector) => vector.Indices is null && vector.Shape.Count(length => length > 1) <= 1
        ? Array.ConvertAll(vector.Values, value => (float)value == value && !double.IsInteger(value)
            ? ((float)value).ToString(CultureInfo.InvariantCulture)
            : value.ToString(CultureInfo.InvariantCulture))
        : throw new TensorFormatException($"{OptionNames.Labels} needs a single row or column.");
}
