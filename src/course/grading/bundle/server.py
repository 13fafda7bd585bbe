import json
import os


def generate(data):
    """Shows the paper that the grader will choose from the same seed."""
    path = os.path.join(data["options"]["question_path"], "papers.json")
    with open(path, encoding="utf-8") as file:
        papers = json.load(file)
    data["params"].update(papers[int(data["variant_seed"]) % len(papers)])
