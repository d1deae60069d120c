using BayesTucker.IO.Arrays;
using BayesTucker.IO.Binary;
using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.NetCdf;

/// <summary>A variable in an open file, classic or HDF5. The conventions that give it meaning are the same in both.</summary>
internal abstract class NetCdfVariable
{
    public abstract VariableHeader Header { get; }

    /// <summary>How its numbers are stored; null if it does not hold real numbers.</summary>
    public abstract ElementType? Type { get; }

    /// <summary>Whether netCDF's default fill value marks a gap.</summary>
    protected abstract bool HasDefaultFill { get; }

    /// <summary>Reads its values, with the names and labels of its modes.</summary>
    public Contents Load()
    {
        int[] shape = Limits.Sizes(Header.Shape());
        double[] values = ReadNumbers();
        List<string> notes = new Packing(Header, Type!.Value, HasDefaultFill).Unpack(values);
        Grid grid;
        try
        {
            grid = new Grid(Header, ReadFileAttributes(), ReadCoordinates());
        }
        catch (TensorFormatException error)
        {
            grid = new Grid(Header, [], []);
            notes.Add($"The coordinates and the file's attributes were left out. {error.Message}");
        }

        ModeInfo[] modes = [.. Header.Dimensions.Select(axis => new ModeInfo(axis.Name, CoordinateLabels.Of(grid, axis)))];
        return new Contents(values, shape, ElementOrder.RowMajor)
        {
            Annotations = new Annotations { Modes = modes, Grid = grid, Notes = notes },
        };
    }

    /// <summary>The stored numbers, in row-major order.</summary>
    protected abstract double[] ReadNumbers();

    /// <summary>The variable with its stored bytes; null if a classic file could not hold them.</summary>
    protected abstract Coordinate? ReadStored();

    protected abstract NetCdfAttribute[] ReadFileAttributes();

    /// <summary>Another variable that this one can see.</summary>
    protected abstract NetCdfVariable? Find(string name);

    /// <summary>The variables named after a dimension, those that this one points to, and those that they point to.</summary>
    private Coordinate[] ReadCoordinates()
    {
        List<Coordinate> found = [];
        HashSet<string> seen = [Header.Name];
        var waiting = new Queue<string>([.. Header.Dimensions.Select(dimension => dimension.Name), .. Header.PointsTo()]);
        double entries = 0, most = Limits.CoordinateEntries(Limits.Cells(Header.Shape()));
        while (waiting.TryDequeue(out string? name))
        {
            if (!seen.Add(name) || Find(name) is not { } variable)
            {
                continue;
            }

            entries += Limits.Cells(variable.Header.Shape());
            if (entries > most)
            {
                throw new TensorFormatException($"With {name}, they are far larger than the data.");
            }

            if (variable.ReadStored() is { } coordinate)
            {
                found.Add(coordinate);
                coordinate.Header.PointsTo().ToList().ForEach(waiting.Enqueue);
            }
        }

        return [.. found];
    }
}
