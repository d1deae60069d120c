using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using BayesTucker.Kernels;
using BayesTucker.Observations;
using BayesTucker.Tensors;

namespace BayesTucker.Inference;

/// <summary>
/// Each entry's noise precision relative to τ: the caller's weight, times a Gamma variable for each of its slices,
/// times a Gamma variable of its own that makes the noise Student-t.
/// </summary>
internal sealed class EntryWeights
{
    /// <summary>The degrees of freedom of the prior on each slice's precision.</summary>
    private const double Freedom = 4;

    /// <summary>A spike is a value whose square is this many times that of the bulk of the data.</summary>
    private const double Spike = 25;

    private readonly EntryObservations _data;
    private readonly NoiseModel _model;
    private readonly Workspace _workspace;
    private readonly double[][] _counts;
    private readonly double[] _given, _inlier, _errors, _weights;
    private TailFit _tails = new(TailFit.LeastFreedom, 1);

    /// <param name="data">The observations, whose weights this sets.</param>
    /// <param name="given">The caller's weights, all positive, or null for ones. They are overwritten.</param>
    /// <param name="model">Which weights are learnt.</param>
    /// <param name="workspace">The fit's workspace.</param>
    public EntryWeights(EntryObservations data, double[]? given, NoiseModel model, Workspace workspace)
    {
        (_data, _model, _workspace) = (data, model, workspace);
        int count = data.Entries.Count;
        _given = given ?? Elementwise.Ones(count);
        double largest = data.Team.Max(_given.DefaultIfEmpty().Max());
        Unit = largest * (data.Team.Sum(_given.Sum(weight => weight / largest)) / data.Count);
        TensorPrimitives.Divide(_given, Unit, _given);
        (_inlier, _errors, _weights) = model == NoiseModel.Gaussian
            ? ([], [], _given)
            : (Elementwise.Ones(count), new double[count], (double[])_given.Clone());
        SlicePrecision = Array.ConvertAll(data.Shape, Elementwise.Ones);
        _counts = Array.ConvertAll(data.Shape, size => new double[size]);
        for (int n = 0; n < _counts.Length; n++)
        {
            data.SumBySlice(n, [], _counts[n]);
        }

        if (model.HasFlag(NoiseModel.Robust) && data.Scale > 0)
        {
            Unit /= MuteSpikes();
        }

        data.SetWeights(_weights);
    }

    /// <summary>What the caller's weights are divided by: their mean, or less if the data has spikes.</summary>
    public double Unit { get; }

    /// <summary>For each mode, each slice's relative precision.</summary>
    public double[][] SlicePrecision { get; }

    /// <summary>The noise's variance times its precision.</summary>
    public double Inflation => _model.HasFlag(NoiseModel.Robust) ? _tails.Freedom / (_tails.Freedom - 2) : 1;

    /// <summary>The terms of the bound that belong to the learnt weights, up to a constant.</summary>
    public double Bound { get; private set; }

    public void Update(Posterior q)
    {
        if (_model == NoiseModel.Gaussian)
        {
            return;
        }

        Bound = 0;
        WriteScaledErrors(q);
        for (int n = 0; n < _counts.Length && _model.HasFlag(NoiseModel.Slice); n++)
        {
            UpdateSlices(n);
        }

        if (_model.HasFlag(NoiseModel.Robust))
        {
            UpdateInliers();
        }

        _data.SetWeights(_weights);
    }

    /// <summary>
    /// Spikes would pass for components in the first starting point, so they start with next to no weight.
    /// Returns the factor by which all weights are then raised, so that Σ w y² stays the same.
    /// </summary>
    private double MuteSpikes()
    {
        TensorPrimitives.Divide(_data.Entries.Values, _data.Scale, _errors);
        Elementwise.Square(_errors);
        double precision = TailFit.Of(_errors, _data.Team).Precision;
        double before = _data.Team.Sum(Elementwise.Dot(_weights, _errors));
        for (int e = 0; e < _weights.Length; e++)
        {
            _weights[e] *= _inlier[e] = Math.Clamp(Math.Pow(Spike / (precision * _errors[e]), 4), 1e-60, 1);
        }

        double ratio = before / _data.Team.Sum(Elementwise.Dot(_weights, _errors));
        double gain = ratio is > 1 and < 1e30 ? ratio : 1;
        Elementwise.Scale(gain, _weights);
        return gain;
    }

    /// <summary>
    /// τ E[(y − x)²] for each entry. Var x is the rank-one fit of its slice sums, in keeping with the separable method.
    /// </summary>
    private void WriteScaledErrors(Posterior q)
    {
        using var scope = _workspace.Scope();
        _data.WriteResiduals(q.Core.Mean, q.Means, _errors);
        Elementwise.Square(_errors);
        Span<double> variances = _workspace.Numbers(_errors.Length);
        variances.Fill(1);
        double total = 0;
        for (int n = 0; n < _counts.Length; n++)
        {
            Span<double> sums = q.SliceVariances(n);
            total = Math.Max(Elementwise.Dot(sums, _data.Coverage[n]), double.Epsilon);
            Elementwise.Scale(Math.Min(sums.Length / total, 1e100), sums);
            MultiplyBySlice(n, sums, variances);
        }

        Elementwise.AddScaled(total / (_data.Density * Shapes.Cells(_data.Shape)), variances, _errors);
        Elementwise.Scale(q.Noise.Precision, _errors);
    }

    private void UpdateSlices(int mode)
    {
        using var scope = _workspace.Scope();
        Span<double> weighted = _workspace.Numbers(_errors.Length), changes = _workspace.Numbers(_counts[mode].Length);
        double[] precision = SlicePrecision[mode];
        _errors.CopyTo(weighted);
        Elementwise.Multiply(_weights, weighted);
        _data.SumBySlice(mode, weighted, changes);
        for (int i = 0; i < changes.Length; i++)
        {
            double updated = (_counts[mode][i] + Freedom) / ((changes[i] / precision[i]) + Freedom);
            (changes[i], precision[i]) = (updated / precision[i], updated);
            Bound += _counts[mode][i] * Math.Log(updated) / 2;
        }

        MultiplyBySlice(mode, changes, _weights);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void UpdateInliers()
    {
        TensorPrimitives.Divide(_weights, _inlier, _weights);
        Elementwise.Multiply(_weights, _errors);
        var (freedom, precision) = _tails = TailFit.Of(_errors, _data.Team);
        double sum = 0;
        for (int e = 0; e < _weights.Length; e++)
        {
            sum += _inlier[e] = (freedom + 1) / (freedom + (precision * _errors[e]));
            _weights[e] *= _inlier[e];
        }

        Bound += (_data.Count * _tails.Constant)
            + (_data.Team.Sum(((freedom + 1) * Elementwise.SumOfLogs(_inlier)) - (freedom * sum)) / 2);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MultiplyBySlice(int mode, ReadOnlySpan<double> factors, Span<double> x)
    {
        int[] index = _data.Entries.IndexStorage[mode];
        for (int e = 0; e < index.Length; e++)
        {
            x[e] *= factors[index[e]];
        }
    }
}
