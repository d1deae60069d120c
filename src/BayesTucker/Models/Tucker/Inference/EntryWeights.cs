using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using BayesTucker.Kernels;
using BayesTucker.Observations;
using BayesTucker.Tensors;

namespace BayesTucker.Inference;

/// <summary>
/// Each entry's noise precision relative to τ: the caller's weight, times a Gamma variable for each of its slices,
/// times a Gamma variable of its own that makes the noise Student-t. Each posterior learns a copy of its own.
/// </summary>
internal sealed class EntryWeights
{
    /// <summary>The least degrees of freedom of the prior on a slice's precision, which so counts as four entries.</summary>
    private const double SliceFreedom = 4;

    /// <summary>
    /// The entries that give a noise level to a tenth, 1/√(2n). Fewer cannot tell noise from signal, so the prior holds such a
    /// slice near the common level: its n entries get the share (n/50)². The square is empirical, from spectra at 99% missing.
    /// </summary>
    private const double FullSlice = 50;

    /// <summary>A spike lies five standard deviations from the bulk of the data, where Gaussian values hardly do.</summary>
    private const double SpikeSquare = 25;

    /// <summary>No weight is scaled beyond this or its inverse, so that products of several stay finite and above zero.</summary>
    private const double MostFactor = 1e60;

    private readonly EntryObservations _data;
    private readonly Workspace _workspace;
    private readonly int[] _sliceModes;
    private readonly double[][] _counts;
    private readonly bool _isRobust, _areTailsFixed, _areBySlice;
    private double[] _inlier;
    private TailFit _tails;

    /// <summary>The weights of a fit, which are applied to the data at once.</summary>
    /// <param name="data">The observations, whose weights this sets.</param>
    /// <param name="given">The caller's weights, all positive, or null for ones. They are overwritten.</param>
    /// <param name="model">Which weights are learnt.</param>
    /// <param name="workspace">The fit's workspace.</param>
    public EntryWeights(EntryObservations data, double[]? given, NoiseModel model, Workspace workspace)
        : this(data, given, model, [.. Enumerable.Range(0, data.Shape.Length)], null, workspace)
    {
    }

    /// <summary>
    /// Weights that learn the slices of <paramref name="modes"/> alone, with known degrees of freedom if they are given.
    /// </summary>
    public EntryWeights(
        EntryObservations data, double[]? given, NoiseModel model, int[] modes, double? freedom, Workspace workspace)
    {
        (_data, _workspace, _isRobust) = (data, workspace, model.HasFlag(NoiseModel.Robust));
        (_tails, _areTailsFixed) = (new TailFit(freedom ?? TailFit.LeastFreedom, 1), freedom is not null);
        _sliceModes = model.HasFlag(NoiseModel.Slice) ? modes : [];
        _areBySlice = given is null && !_isRobust;
        _inlier = _isRobust ? Elementwise.Ones(data.Entries.Count) : [];
        Values = given ?? Elementwise.Ones(data.Entries.Count);
        double largest = data.Team.Max(Values.DefaultIfEmpty().Max());
        Unit = largest * (data.Team.Sum(Values.Sum(weight => weight / largest)) / data.Count);
        TensorPrimitives.Divide(Values, Unit, Values);
        SlicePrecision = Array.ConvertAll(data.Shape, Elementwise.Ones);
        _counts = Array.ConvertAll(data.Shape, size => new double[size]);
        foreach (int mode in _sliceModes)
        {
            data.SumBySlice(mode, [], _counts[mode]);
        }

        if (_isRobust && !_areTailsFixed && data.Scale > 0)
        {
            Unit /= DownweightSpikes();
        }

        data.SetWeights(Values, _areBySlice ? SlicePrecision : null);
    }

    /// <summary>The product of each entry's weights.</summary>
    public double[] Values { get; private set; }

    /// <summary>What the caller's weights are divided by: their mean, or less if the data has spikes.</summary>
    public double Unit { get; }

    /// <summary>For each mode, each slice's relative precision.</summary>
    public double[][] SlicePrecision { get; private set; }

    /// <summary>The noise's variance times its precision.</summary>
    public double Inflation => _isRobust ? _tails.Freedom / (_tails.Freedom - 2) : 1;

    /// <summary>The terms of the bound that belong to the learnt weights, up to a constant.</summary>
    public double Bound { get; private set; }

    private bool AreLearnt => _isRobust || _sliceModes.Length > 0;

    /// <summary>The same weights, which from now on are learnt apart from these.</summary>
    public EntryWeights Copy()
    {
        var copy = (EntryWeights)MemberwiseClone();
        (copy.Values, copy._inlier) = (AreLearnt ? [.. Values] : Values, [.. _inlier]);
        copy.SlicePrecision = Array.ConvertAll(SlicePrecision, precision => precision.ToArray());
        return copy;
    }

    /// <summary>Makes these the data's weights, in place of another posterior's.</summary>
    public void Apply()
    {
        if (AreLearnt)
        {
            _data.SetWeights(Values, _areBySlice ? SlicePrecision : null);
        }
    }

    /// <summary>Takes over the precisions of a mode's slices. <see cref="Apply"/> must follow.</summary>
    public void SetSlices(int mode, ReadOnlySpan<double> precision)
    {
        double[] changes = new double[precision.Length];
        TensorPrimitives.Divide(precision, SlicePrecision[mode], changes);
        precision.CopyTo(SlicePrecision[mode]);
        MultiplyBySlice(mode, changes, Values);
    }

    /// <summary>Learns from a posterior's errors.</summary>
    /// <param name="q">The posterior.</param>
    /// <param name="keepSlices">True to learn only which entries are outliers.</param>
    public void Update(Posterior q, bool keepSlices = false)
    {
        if (AreLearnt)
        {
            using var scope = _workspace.Scope();
            Update(ScaledErrors(q), keepSlices);
        }
    }

    /// <summary>Learns from each entry's τ E[(y − x)²], which is overwritten.</summary>
    public void Update(Span<double> errors, bool keepSlices = false)
    {
        Bound = 0;
        foreach (int mode in keepSlices ? [] : _sliceModes)
        {
            UpdateSlices(mode, errors);
        }

        if (_isRobust)
        {
            UpdateInliers(errors);
        }

        Apply();
    }

    /// <summary>
    /// Spikes would pass for components in the first start, so they begin with next to no weight: it falls with the eighth power
    /// of their size. Returns the factor by which all weights are then raised, so that Σ w y² stays the same.
    /// </summary>
    private double DownweightSpikes()
    {
        using var scope = _workspace.Scope();
        Span<double> squares = _workspace.Numbers(Values.Length);
        TensorPrimitives.Divide(_data.Entries.Values, _data.Scale, squares);
        Elementwise.Square(squares);
        double precision = TailFit.Of(squares, _data.Team).Precision;
        double before = _data.Team.Sum(Elementwise.Dot(Values, squares));
        for (int e = 0; e < Values.Length; e++)
        {
            Values[e] *= _inlier[e] = Math.Clamp(Math.Pow(SpikeSquare / (precision * squares[e]), 4), 1 / MostFactor, 1);
        }

        double ratio = before / _data.Team.Sum(Elementwise.Dot(Values, squares));
        double gain = ratio > 1 && ratio * ratio < MostFactor ? ratio : 1;
        Elementwise.Scale(gain, Values);
        return gain;
    }

    /// <summary>
    /// τ E[(y − x)²] for each entry, in scratch. Var x is the rank-one fit of its slice sums, as in the separable method.
    /// </summary>
    private Span<double> ScaledErrors(Posterior q)
    {
        var errors = _workspace.Numbers(Values.Length);
        using var scope = _workspace.Scope();
        _data.WriteResiduals(q.Core.Mean, q.Means, errors);
        Elementwise.Square(errors);
        Span<double> variances = _workspace.Numbers(Values.Length);
        variances.Fill(1);
        double total = 0;
        for (int n = 0; n < _counts.Length; n++)
        {
            Span<double> sums = q.SliceVariances(n);
            total = Math.Max(Elementwise.Dot(sums, _data.Coverage[n]), double.Epsilon);
            Elementwise.Scale(Math.Min(sums.Length / total, MostFactor), sums);
            MultiplyBySlice(n, sums, variances);
        }

        Elementwise.AddScaled(total / (_data.Density * Shapes.Cells(_data.Shape)), variances, errors);
        Elementwise.Scale(q.Noise.Precision, errors);
        return errors;
    }

    private void UpdateSlices(int mode, ReadOnlySpan<double> errors)
    {
        using var scope = _workspace.Scope();
        Span<double> weighted = _workspace.Numbers(errors.Length), updated = _workspace.Numbers(_counts[mode].Length);
        TensorPrimitives.Multiply(errors, Values, weighted);
        _data.SumBySlice(mode, weighted, updated);
        for (int i = 0; i < updated.Length; i++)
        {
            double count = _counts[mode][i];
            double freedom = Math.Max(SliceFreedom, (FullSlice * FullSlice / Math.Max(count, 1)) - count);
            updated[i] = (count + freedom) / ((updated[i] / SlicePrecision[mode][i]) + freedom);
            Bound += count * Math.Log(updated[i]) / 2;
        }

        SetSlices(mode, updated);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void UpdateInliers(Span<double> errors)
    {
        double[] weights = Values, inlier = _inlier;
        TensorPrimitives.Divide(weights, inlier, weights);
        Elementwise.Multiply(weights, errors);
        var (freedom, precision) = _tails = _areTailsFixed ? _tails : TailFit.Of(errors, _data.Team);
        double sum = 0;
        for (int e = 0; e < weights.Length; e++)
        {
            sum += inlier[e] = (freedom + 1) / (freedom + (precision * errors[e]));
            weights[e] *= inlier[e];
        }

        Bound += (_data.Count * _tails.Constant)
            + (_data.Team.Sum(((freedom + 1) * Elementwise.SumOfLogs(inlier)) - (freedom * sum)) / 2);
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
