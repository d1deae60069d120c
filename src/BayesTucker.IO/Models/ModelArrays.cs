using BayesTucker.IO.Arrays;
using BayesTucker.IO.NumPy;
using BayesTucker.Tensors;

namespace BayesTucker.IO.Models;

/// <summary>The arrays of a model file. Each one's shape is checked before it is loaded, and its values after.</summary>
internal sealed class ModelArrays(NpzReader archive)
{
    /// <summary>Stands for a size that the manifest leaves open.</summary>
    public const int AnySize = -1;

    private readonly StoredArray[] _arrays = archive.Find();

    /// <summary>The arrays that have one mode, each of which is loaded when it is asked for.</summary>
    public NamedArrays Vectors => new(name => Array.Exists(_arrays, array => array.Name == name && array.Shape is [_])
        ? archive.Read(name).Values
        : null);

    /// <summary>Writes a list of entries as a matrix with a row for each mode's indices, and a last one for the values.</summary>
    public static void Add(NpzWriter archive, string name, SparseTensor? entries)
    {
        if (entries is not null)
        {
            archive.Add(
                name, [.. entries.IndexStorage.SelectMany(indices => indices), .. entries.Storage], [entries.Order + 1,
                    entries.Count]);
        }
    }

    public static void Add(NpzWriter archive, NamedArrays vectors)
    {
        foreach (var (name, values) in vectors.All)
        {
            archive.Add(name, values, [values.Length]);
        }
    }

    public bool Has(string name) => Array.Exists(_arrays, array => array.Name == name);

    public (double[] Values, int[] Shape) Read(string name, int[] expected, double least = double.MinValue)
    {
        var array = Array.Find(_arrays, array => array.Name == name)
            ?? throw new TensorFormatException($"The model is damaged: it has no array {name}. Save it again.");
        Manifest.Require(
            array.Shape.Length == expected.Length
            && array.Shape.Zip(expected).All(size => size.Second == AnySize ? size.First > 0 : size.First == size.Second),
            $"array {name} has a shape that");
        var read = archive.Read(name);
        Manifest.Require(
            Array.TrueForAll(read.Values, value => value >= least
                && value <= double.MaxValue), $"array {name} has an entry that");
        return read;
    }

    /// <summary>A list of entries, or null if the file has none of that name.</summary>
    public SparseTensor? Entries(string name, int[] shape)
    {
        if (!Has(name))
        {
            return null;
        }

        var (values, sizes) = Read(name, [shape.Length + 1, AnySize]);
        double[][] rows = [.. values.Chunk(sizes[1])];
        try
        {
            return SparseTensor.Adopt(
                shape, Array.ConvertAll(rows[..^1], row => Array.ConvertAll(row, index => (int)index)), rows[^1]);
        }
        catch (ArgumentException)
        {
            throw Manifest.Damaged($"array {name} has an entry that");
        }
    }
}
