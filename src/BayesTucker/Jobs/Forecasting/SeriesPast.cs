namespace BayesTucker.Forecasting;

/// <summary>What one series holds before a forecast.</summary>
/// <param name="Start">The step of its first reading, or −1 if it has none.</param>
/// <param name="Lag">The steps that it lacks at the end.</param>
/// <param name="Roughness">The mean square of the changes from one reading to the next.</param>
internal readonly record struct SeriesPast(int Start, int Lag, double Roughness)
{
    /// <summary>Measures a series, which has NaN in its gaps.</summary>
    public static SeriesPast Of(double[] values)
    {
        static bool IsRead(double value) => !double.IsNaN(value);
        double[] readings = Array.FindAll(values, IsRead);
        return new(
            Array.FindIndex(values, IsRead),
            values.Length - 1 - Array.FindLastIndex(values, IsRead),
            readings.Zip(readings.Skip(1), (one, next) => (next - one) * (next - one)).DefaultIfEmpty().Average());
    }

    /// <summary>
    /// True if by some step the series had a quarter of the readings that it has by a later one. A sensor that had barely been
    /// installed says nothing of how it is forecast now.
    /// </summary>
    public bool IsEstablished(int step, int end) => step - Lag - Start > (end - Lag - Start) / 4;
}
