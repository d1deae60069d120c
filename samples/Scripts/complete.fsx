// Fills the gaps in a tensor file, and writes filled.npy and std.npy.
//   dotnet fsi complete.fsx [FILE]
#r "nuget: BayesTucker.IO, 0.1.0"

open BayesTucker
open BayesTucker.IO

let waveWithGaps (random: System.Random) =
    Array3D.init 20 30 40 (fun i j k ->
        if random.NextDouble() < 0.5 then nan
        else sin (0.2 * float (i + j + k)) + 0.2 * (random.NextDouble() - 0.5))

let data =
    match fsi.CommandLineArgs with
    | [| _; path |] -> TensorFile.Read(path).ToDense()
    | _ -> DenseTensor.FromArray(waveWithGaps (System.Random 1))

let model = Tucker.Complete data
TensorFile.Write("filled.npy", model.Fill data)
TensorFile.Write("std.npy", model.PredictStd())

printfn $"{model}"
printfn $"Filled {int64 data.Length - model.ObservedCount:N0} gaps. Wrote filled.npy and std.npy."
