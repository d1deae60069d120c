using System.Numerics.Tensors;
using BayesTucker.Kernels;
using BayesTucker.Observations;
using BayesTucker.Tensors;

namespace BayesTucker.Sharing;

/// <summary>Single passes over the slices that one process holds.</summary>
internal sealed class SlabScans(Slabs data, Workspace workspace, CancellationToken cancellation)
{
    /// <summary>The number of entries that are not NaN, and the sum of the squares of all.</summary>
    public (double Observed, double Energy) Survey()
    {
        double observed = 0, energy = 0;
        ForEach((slab, _) =>
        {
            double squares = Elementwise.Dot(slab.Span, slab.Span);
            observed += double.IsNaN(squares) ? ObservedEntries.Count(slab.Span) : slab.Length;
            energy += squares;
        });
        return (observed, energy);
    }

    /// <summary>The largest magnitude, and an entry that has it.</summary>
    public (double Magnitude, int[] Index) Largest()
    {
        (double Magnitude, int[] Index) largest = (0, []);
        ForEach((slab, start) =>
        {
            int position = TensorPrimitives.IndexOfMaxMagnitude<double>(slab.Span);
            if (Math.Abs(slab.Span[position]) > largest.Magnitude)
            {
                largest = (Math.Abs(slab.Span[position]), Shapes.IndexAt(position + ((long)start * slab.After(0)), data.Shape));
            }
        });
        return largest;
    }

    /// <summary>The same slices in memory.</summary>
    public ArraySlabs Hold()
    {
        int[] shape = [data.Count, .. data.Shape[1..]];
        var held = new TensorView(GC.AllocateUninitializedArray<double>(Shapes.Length(shape)), shape);
        ForEach((slab, start) => slab.Span.CopyTo(held.Slab(start - data.First, slab.Shape[0], workspace).Span));
        return new ArraySlabs(held, data.Shape, data.First);
    }

    /// <summary>The <paramref name="count"/> entries that are not NaN, and what other slabs hold in the same places.</summary>
    public (SparseTensor Entries, double[]? Beside) List(int count, Slabs? other)
    {
        var entries = new SparseTensor(data.Shape, Array.ConvertAll(data.Shape, _ => new int[count]), new double[count]);
        double[]? beside = other is null ? null : new double[count];
        int listed = 0;
        ForEach((slab, start) =>
        {
            var part = ObservedEntries.Of(slab);
            Span<double> others = other is null ? [] : other.Read(start, workspace).Span;
            for (int e = 0; beside is not null && e < part.Count; e++)
            {
                beside[listed + e] = others[part.PositionOf(e)];
            }

            TensorPrimitives.Add(part.IndexStorage[0], start, part.IndexStorage[0]);
            part.Storage.CopyTo(entries.Storage, listed);
            for (int n = 0; n < part.Order; n++)
            {
                part.IndexStorage[n].CopyTo(entries.IndexStorage[n], listed);
            }

            listed += part.Count;
        });
        return (entries, beside);
    }

    private void ForEach(Action<TensorView, int> visit)
    {
        for (int start = data.First; start < data.First + data.Count; start += data.Step)
        {
            cancellation.ThrowIfCancellationRequested();
            using var scope = workspace.Scope();
            visit(data.Read(start, workspace), start);
        }
    }
}
