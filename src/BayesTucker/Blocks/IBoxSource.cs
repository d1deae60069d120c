namespace BayesTucker.Blocks;

/// <summary>A dense tensor of any size that is read a box at a time, from any number of threads. NaN marks a gap.</summary>
internal interface IBoxSource
{
    int[] Shape { get; }

    void Read(Box box, Span<double> values);
}

/// <summary>A dense tensor that is written a box at a time. Threads may write boxes that do not meet.</summary>
internal interface IBoxSink
{
    void Write(Box box, ReadOnlySpan<double> values);
}

/// <summary>A row-major array as a source and a sink.</summary>
internal sealed class ArrayBoxes(double[] storage, int[] shape) : IBoxSource, IBoxSink
{
    public int[] Shape => shape;

    public void Read(Box box, Span<double> values)
    {
        foreach (var (outer, inner, length) in box.Runs(shape))
        {
            storage.AsSpan((int)outer, length).CopyTo(values[inner..]);
        }
    }

    public void Write(Box box, ReadOnlySpan<double> values)
    {
        foreach (var (outer, inner, length) in box.Runs(shape))
        {
            values.Slice(inner, length).CopyTo(storage.AsSpan((int)outer));
        }
    }
}
