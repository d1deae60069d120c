// Writes the files that the manual's examples use into the folder "example". All of their values are invented.
using System.Globalization;
using ExampleData;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
Directory.CreateDirectory("example");
AirStations.Write("example");
Landscapes.Write("example");
Sea.Write("example");
Console.WriteLine(
    $"Wrote example/: {string.Join(", ", Directory.GetFileSystemEntries("example").Select(Path.GetFileName).Order())}");
