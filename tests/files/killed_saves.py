"""Kills a process while it saves, again and again, and prints what was found. It forks, so it runs on its own."""

import json
import os
import random
import signal
import sys
import time
from collections import Counter
from pathlib import Path

import phmstudio
from phmstudio.files import project_file

file, kills, chance, found = Path(sys.argv[1]), int(sys.argv[2]), random.Random(1), Counter()
projects = [phmstudio.load("example:display", overrides={"notes": letter * 300_000}) for letter in "ab"]
wholes = [project_file.file_content(project) for project in projects]
if sys.argv[3:] == ["carelessly"]:
    project_file.write_atomically = lambda path, content, backup: path.write_bytes(content)
project_file.file_content = lambda project: wholes[
    project is projects[1]
]  # so that nearly all the time goes on writing
for _ in range(kills):
    project_file.save(projects[0], file)
    reading, writing = os.pipe()
    if not (child := os.fork()):
        os.write(writing, b"!")
        while True:
            for project in reversed(projects):
                project_file.save(project, file)
    os.read(reading, 1)
    time.sleep(chance.uniform(0, 0.02))
    os.kill(child, signal.SIGKILL)
    os.waitpid(child, 0)
    for path in file.parent.iterdir():
        if path.suffix == ".tmp":
            found["interrupted"] += 1
            path.unlink()
        else:
            found[f"{path.suffix} {wholes.index(content) if (content := path.read_bytes()) in wholes else 'torn'}"] += 1
    for end in (reading, writing):
        os.close(end)
print(json.dumps(found))
