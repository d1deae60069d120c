namespace BayesTucker.IO.Metadata;

/// <summary>What marks a mode as one of a fluorescence landscape: its name, and its wavelengths in nanometres.</summary>
internal static class Light
{
    public const string EmissionName = "emission", ExcitationName = "excitation";

    /// <summary>Air absorbs shorter light, and the detectors of fluorometers see none that is longer.</summary>
    private const double Shortest = 150, Longest = 2500;

    public static bool IsWavelength(double number) => number is >= Shortest and <= Longest;
}
