using System.Numerics.Tensors;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Blocks;

/// <summary>
/// A smooth fill of a block. It minimises the misfit plus s xᵀ(L² + cL³)x, where L is the Laplacian of the grid along the
/// ordered modes and s is the stiffness. The field is held in the cosine basis, in which that penalty is diagonal.
/// </summary>
internal sealed class SmoothField : IPreconditioned
{
    private readonly Workspace _workspace;
    private readonly int[] _shape;
    private readonly MatrixView[] _cosines;
    private readonly TensorView _coefficients;
    private readonly double[] _roughness, _penalty, _mask;
    private double _density;

    /// <summary>Starts from a weighted mean of each entry's observed neighbours.</summary>
    /// <param name="data">The block, with NaN in its gaps.</param>
    /// <param name="shape">Its shape.</param>
    /// <param name="isOrdered">Whether each mode may be smooth.</param>
    /// <param name="cubic">c. Zero gives a thin-plate spline.</param>
    /// <param name="workspace">The block's workspace.</param>
    public SmoothField(double[] data, int[] shape, bool[] isOrdered, double cubic, Workspace workspace)
    {
        (_workspace, _shape) = (workspace, shape);
        _cosines = [.. shape.Select((size, n) => isOrdered[n] ? Cosines(size) : default)];
        (_roughness, _penalty, _mask) = (Roughness(shape, isOrdered, cubic), new double[data.Length], new double[data.Length]);
        _coefficients = new TensorView(shape);

        using var scope = workspace.Scope();
        var seen = Observe(data);
        double level = TensorPrimitives.Sum<double>(seen.Span) / (_density * data.Length);
        double reach = 0.6 / Math.Pow(_density, 1.0 / isOrdered.Count(ordered => ordered));
        TensorView sum = Blurred(seen, reach), weight = Blurred(new TensorView(_mask, shape), reach);

        // Far from any observation the weights vanish, and the mean of the block takes over.
        const double Faint = 1e-12;
        TensorPrimitives.Add(sum.Span, Faint * level, sum.Span);
        TensorPrimitives.Add(weight.Span, Faint, weight.Span);
        TensorPrimitives.Divide(sum.Span, weight.Span, sum.Span);
        workspace.Multiply(sum, _cosines, _coefficients, transpose: true);
    }

    /// <summary>Moves the field towards the fill of some data at a stiffness, and returns its values.</summary>
    public double[] Improve(double[] data, double stiffness, int steps)
    {
        using var scope = _workspace.Scope();
        TensorPrimitives.Multiply(_roughness, stiffness, _penalty);
        TensorView residual = _workspace.Project(Observe(data), _cosines), image = _workspace.Tensor(_shape);
        Apply(_coefficients, image);
        Elementwise.AddScaled(-1, image.Span, residual.Span);
        ConjugateGradient.Improve(_workspace, this, _coefficients, residual, steps, negligibleGain: 0);
        double[] result = GC.AllocateUninitializedArray<double>(data.Length);
        _workspace.Multiply(_coefficients, _cosines, new TensorView(result, _shape));
        return result;
    }

    /// <summary>The mean of each entry's neighbours along the ordered modes, under a Gaussian of some width.</summary>
    public double[] LocalMean(double[] values, double width)
    {
        using var scope = _workspace.Scope();
        var ones = _workspace.Tensor(_shape);
        ones.Span.Fill(1);
        double[] means = new double[values.Length];
        TensorPrimitives.Divide(Blurred(new TensorView(values, _shape), width).Span, Blurred(ones, width).Span, means);
        return means;
    }

    public void Apply(TensorView x, TensorView result)
    {
        using var scope = _workspace.Scope();
        var values = _workspace.Multiply(x, _cosines);
        Elementwise.Multiply(_mask, values.Span);
        _workspace.Multiply(values, _cosines, result, transpose: true);
        TensorPrimitives.MultiplyAdd<double>(x.Span, _penalty, result.Span, result.Span);
    }

    public void Precondition(TensorView x, TensorView result)
    {
        TensorPrimitives.Add(_penalty, _density, result.Span);
        TensorPrimitives.Divide(x.Span, result.Span, result.Span);
    }

    private static MatrixView Cosines(int size) =>
        Table(size, (i, k) => Math.Sqrt((k == 0 ? 1.0 : 2.0) / size) * Math.Cos(Math.PI * k * (i + 0.5) / size));

    /// <summary>The tails are cut off before they reach numbers so small that arithmetic on them is slow.</summary>
    private static MatrixView Bell(int size, double width) =>
        Table(size, (i, j) => Math.Abs(i - j) > 6 * width ? 0 : Math.Exp(-Math.Pow((i - j) / width, 2) / 2));

    private static MatrixView Table(int size, Func<int, int, double> entry) =>
        new([.. Enumerable.Range(0, size * size).Select(at => entry(at / size, at % size))], 0, size, size);

    /// <summary>The eigenvalues of L² + cL³.</summary>
    private static double[] Roughness(int[] shape, bool[] isOrdered, double cubic)
    {
        double[] sums = [0];
        foreach (var (n, size) in shape.Index())
        {
            double[] own = [.. Enumerable.Range(0, size).Select(k => isOrdered[n] ? 2 - (2 * Math.Cos(Math.PI * k / size)) : 0)];
            double[] wider = new double[sums.Length * size];
            for (int i = 0; i < sums.Length; i++)
            {
                TensorPrimitives.Add(own, sums[i], wider.AsSpan(i * size, size));
            }

            sums = wider;
        }

        return Array.ConvertAll(sums, sum => sum * sum * (1 + (cubic * sum)));
    }

    /// <summary>A sum over each entry's neighbours along the ordered modes, under a Gaussian of some width, in scratch.</summary>
    private TensorView Blurred(TensorView x, double width) => _workspace.Multiply(
        x, [.. _shape.Select((size, n) => _cosines[n].Data is null ? default : Bell(size, width))]);

    /// <summary>Takes the mask of some data, and returns the data with zeros in its gaps, in scratch.</summary>
    private TensorView Observe(double[] data)
    {
        var seen = _workspace.Tensor(_shape);
        var values = seen.Span;
        for (int i = 0; i < data.Length; i++)
        {
            (_mask[i], values[i]) = double.IsNaN(data[i]) ? (0, 0) : (1, data[i]);
        }

        _density = TensorPrimitives.Average<double>(_mask);
        return seen;
    }
}
