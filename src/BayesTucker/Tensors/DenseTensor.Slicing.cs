using System.Runtime.CompilerServices;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker;

public sealed partial class DenseTensor
{
    /// <summary>A copy of a part, as in <c>x[1..3, .., ^1]</c>. A single index removes its mode.</summary>
    /// <param name="ranges">A range or an index for each mode. Modes after the last are taken whole.</param>
    /// <exception cref="ArgumentException">A range is empty, or leaves its mode.</exception>
    public DenseTensor this[params ModeRange[] ranges]
    {
        get
        {
            var part = Selection.Of(ranges, _shape);
            var result = TensorAlgebra.Uninitialised(part.Shape);
            var runs = new StridedRuns(part.Size, StridedRuns.StridesOf(_shape), StridedRuns.StridesOf(part.Size));
            var source = Values[Shapes.Position(part.Start, _shape)..];
            for (int done = 0; done < result.Length; done += runs.Length, runs.Advance())
            {
                Gather(source[runs.Left..], runs.LeftStep, result.Storage.AsSpan(done, runs.Length));
            }

            return result;
        }
    }

    /// <summary>The entries at one index of a mode, without that mode. The slice of a vector has a single entry.</summary>
    /// <param name="mode">The mode, counted from 0.</param>
    /// <param name="index">The index in it, counted from 0.</param>
    public DenseTensor Slice(int mode, int index) => this[Selection.SliceOf(mode, index, _shape)];

    /// <summary>Chosen slices of a mode, in the order given. An index may repeat.</summary>
    /// <param name="mode">The mode, counted from 0.</param>
    /// <param name="indices">The slices to keep.</param>
    public DenseTensor Take(int mode, IEnumerable<int> indices)
    {
        int[] taken = Selection.Taken(mode, indices, _shape);
        var result = TensorAlgebra.Uninitialised(ResultShapes.With(_shape, mode, taken.Length));
        int after = View.After(mode), from = _shape[mode] * after, to = taken.Length * after;
        for (int block = 0; block < Length / from; block++)
        {
            Pick(Values.Slice(block * from, from), taken, after, result.Storage.AsSpan(block * to, to));
        }

        return result;
    }

    /// <summary>Leaves some slices of a mode out, such as a bad sample.</summary>
    /// <param name="mode">The mode, counted from 0.</param>
    /// <param name="indices">The slices to leave out.</param>
    public DenseTensor Drop(int mode, IEnumerable<int> indices)
    {
        int[] gone = Selection.Dropped(mode, indices, _shape);
        return Take(mode, Enumerable.Range(0, _shape[mode]).Except(gone));
    }

    [MethodImpl(Simd.Hot)]
    private static void Pick(ReadOnlySpan<double> runs, int[] taken, int length, Span<double> picked)
    {
        for (int k = 0; k < taken.Length; k++)
        {
            if (length == 1)
            {
                picked[k] = runs[taken[k]];
            }
            else
            {
                runs.Slice(taken[k] * length, length).CopyTo(picked[(k * length)..]);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Gather(ReadOnlySpan<double> source, int step, Span<double> run)
    {
        if (step == 1)
        {
            source[..run.Length].CopyTo(run);
            return;
        }

        for (int i = 0; i < run.Length; i++)
        {
            run[i] = source[i * step];
        }
    }
}
