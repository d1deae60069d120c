namespace BayesTucker.IO;

/// <summary>
/// Pure components with the labels of their data, as <see cref="ComponentFile"/> finds them in a file.
/// </summary>
/// <param name="Components">The spectra and the fitted samples' amounts.</param>
/// <param name="Description">The data's labels, on a tensor that need have no entries.</param>
/// <param name="Lines">The lines that turn amounts into concentrations. There may be none.</param>
public sealed record SavedComponents(PureComponents Components, TensorData Description, IReadOnlyList<CalibrationLine> Lines);
