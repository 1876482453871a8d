using System.Runtime.InteropServices;
using System.Text;
using Terrane.Cli;

// The first signal asks the work to stop, so that it can tidy up. A second one, or work that does not listen, ends it at once.
using var interruption = new CancellationTokenSource();
void Interrupt(PosixSignalContext signal)
{
    signal.Cancel = true;
    if (interruption.IsCancellationRequested)
        Environment.Exit(ExitStatus.Interrupted);
    interruption.Cancel();
    new Thread(() =>
    {
        Thread.Sleep(TimeSpan.FromSeconds(10));
        Environment.Exit(ExitStatus.Interrupted);
    })
    { IsBackground = true }.Start();
}

using var controlC = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
try
{
    Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
}
catch (IOException)
{
    // Windows refuses when the process has no console, as under a scheduler.
}

bool interactive = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
return App.Run(args, new Terminal(Console.Out, Console.Error, interactive), interruption.Token);
