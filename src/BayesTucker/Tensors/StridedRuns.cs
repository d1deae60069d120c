namespace BayesTucker.Tensors;

/// <summary>
/// Walks a shape in row-major order through two arrays with any strides, a run at a time. Modes that follow one another in both
/// arrays are merged, so the runs are as long as they can be.
/// </summary>
internal sealed class StridedRuns
{
    private readonly (int Size, int Left, int Right)[] _outer;
    private readonly int[] _index;

    public StridedRuns(int[] shape, int[] left, int[] right)
    {
        var modes = new List<(int Size, int Left, int Right)>();
        foreach (int n in Enumerable.Range(0, shape.Length).Where(n => shape[n] > 1))
        {
            if (modes is [.., var last] && last.Left == (long)shape[n] * left[n] && last.Right == (long)shape[n] * right[n])
            {
                modes[^1] = (last.Size * shape[n], left[n], right[n]);
            }
            else
            {
                modes.Add((shape[n], left[n], right[n]));
            }
        }

        (Length, LeftStep, RightStep) = modes is [.., var inner] ? inner : (1, 1, 1);
        _outer = [.. modes.SkipLast(1)];
        _index = new int[_outer.Length];
    }

    /// <summary>The number of entries in a run.</summary>
    public int Length { get; }

    /// <summary>The distance between a run's entries in the first array.</summary>
    public int LeftStep { get; }

    public int RightStep { get; }

    /// <summary>Where the present run starts in the first array.</summary>
    public int Left { get; private set; }

    public int Right { get; private set; }

    /// <summary>The strides of a row-major array. A mode of size 1 gets 0, which repeats it.</summary>
    public static int[] StridesOf(int[] shape) =>
        [.. shape.Select((size, n) => size == 1 ? 0 : Shapes.Length(shape.AsSpan(n + 1)))];

    public void Advance()
    {
        for (int n = _outer.Length - 1; n >= 0; n--)
        {
            var (size, left, right) = _outer[n];
            if (++_index[n] < size)
            {
                (Left, Right) = (Left + left, Right + right);
                return;
            }

            (_index[n], Left, Right) = (0, Left - ((size - 1) * left), Right - ((size - 1) * right));
        }
    }
}
