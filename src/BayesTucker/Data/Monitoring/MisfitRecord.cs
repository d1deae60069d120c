namespace BayesTucker.Monitoring;

/// <summary>The running mean and variance of the logarithm of slices' misfits, each taken before the slice was learnt.</summary>
/// <param name="numbers">Holds the count, the mean and the variance.</param>
internal readonly struct MisfitRecord(ArraySegment<double> numbers)
{
    public const int Size = 3;

    /// <summary>With fewer slices, Student's t puts the limit beyond any fault.</summary>
    public const int Fewest = 5;

    /// <summary>Older slices fade, so that the limit follows the seasons. So many fix it to a few percent.</summary>
    private const double Memory = 200;

    public bool IsReady => numbers[0] >= Fewest;

    /// <summary>The misfit of a typical slice.</summary>
    public double Usual => Math.Exp(numbers[1]);

    /// <summary>
    /// The mean square of a slice, in which a gap counts as usual. One more unit in the sum keeps the logarithm of a very
    /// few squares close to Gaussian.
    /// </summary>
    public double Misfit(double sum, int count, int cells) =>
        (sum + 1 + ((cells - count) * (numbers[0] > 0 ? Math.Max(Usual - (1.0 / cells), 0) : sum / count))) / cells;

    public double Limit(LimitRule rule, int cells)
    {
        double count = Math.Clamp(numbers[0], 2, Memory), std = Math.Sqrt(Math.Max(numbers[2], 0) * count / (count - 1));
        return rule.Upper(new(numbers[1], std, (int)count), (cells + 1.0) * (cells + 1) / cells);
    }

    public void Clear() => numbers.AsSpan().Clear();

    public void Add(double misfit)
    {
        var own = numbers.AsSpan();
        double weight = 1 / Math.Min(++own[0], Memory), step = Math.Log(misfit) - own[1];
        own[1] += weight * step;
        own[2] = (1 - weight) * (own[2] + (weight * step * step));
    }
}
