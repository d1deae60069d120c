using BayesTucker.Tensors;

namespace BayesTucker.IO.Landscapes;

/// <summary>
/// Hides the diagonal ridges of scattered light in fluorescence landscapes, which no few components can describe.
/// </summary>
internal static class ScatterLines
{
    /// <summary>What light loses to the O–H stretch of water: 3,400 per centimetre, here per nanometre.</summary>
    private const double RamanShift = 3400e-7;

    /// <summary>
    /// Makes NaN each entry whose emission is within a half-width of a line, in data that nobody else has seen.
    /// </summary>
    public static TensorData Hide(TensorData data, double halfWidth)
    {
        var axes = WavelengthAxes.Find(data.Modes) ?? throw new TensorFormatException(
            $"{OptionNames.Scatter} needs two modes whose labels are wavelengths in nanometres, but the modes " +
            $"{string.Join(", ", data.Modes)} have fewer. Give the wavelengths with {OptionNames.Labels}.");
        double[] values = data.Storage;
        int[] index = new int[data.Sizes.Length];
        int hidden = 0;
        for (int e = 0; e < values.Length; e++, Shapes.Advance(index, data.Sizes))
        {
            double emission = axes.Emission[data.Sparse?.IndexStorage[axes.EmissionMode][e] ?? index[axes.EmissionMode]];
            double excitation = axes.Excitation[data.Sparse?.IndexStorage[axes.ExcitationMode][e] ?? index[axes.ExcitationMode]];
            if (Distance(emission, excitation) <= halfWidth && !double.IsNaN(values[e]))
            {
                values[e] = double.NaN;
                hidden++;
            }
        }

        string note = FormattableString.Invariant($"Hid {hidden:N0} entries within {halfWidth} nm of the scatter lines, ") +
            $"with mode {axes.EmissionMode} as emission and mode {axes.ExcitationMode} as excitation.";
        return new TensorData(data.Dense, data.Sparse, data.Annotations.WithNote(note));
    }

    /// <summary>
    /// How far it is to the Rayleigh or the Raman line, each of which a grating passes again at twice its wavelength.
    /// </summary>
    private static double Distance(double emission, double excitation)
    {
        return Math.Min(ToEitherOrder(excitation), ToEitherOrder(1 / ((1 / excitation) - RamanShift)));

        double ToEitherOrder(double line) => Math.Min(Math.Abs(emission - line), Math.Abs(emission - (2 * line)));
    }
}
