import asyncio

from app.core.batching import Batcher


def ask_all(batcher, questions):
    async def together():
        asking = (batcher.ask(topic, question) for topic, question in questions)
        return await asyncio.gather(*asking, return_exceptions=True)

    return asyncio.run(together())


def test_questions_on_one_topic_share_a_call_and_each_gets_its_own_answer():
    calls = []

    def multiply(factor, numbers):
        calls.append((factor, numbers))
        return {number: factor * number for number in numbers}

    questions = [(10, 1), (100, 1), (10, 2), (10, 2), (10, 3)]
    assert ask_all(Batcher(multiply, most=3), questions) == [10, 100, 20, 20, 30]
    assert sorted(calls) == [(10, [1, 2, 2]), (10, [3]), (100, [1])]


def test_an_error_reaches_its_batch_and_no_later_one():
    batcher = Batcher(lambda _, numbers: {number: 6 // number for number in numbers}, most=2)
    answers = ask_all(batcher, [("", 0), ("", 1), ("", 2)])
    assert [type(answer) for answer in answers[:2]] == [ZeroDivisionError] * 2
    assert answers[2] == 3
    assert ask_all(batcher, [("", 3)]) == [2]


def test_one_who_gives_up_costs_the_others_nothing():
    batcher = Batcher(lambda _, words: {word: word.upper() for word in words}, most=2)

    async def one_leaves():
        leaver, stayer = (asyncio.create_task(batcher.ask("", word)) for word in "ab")
        await asyncio.sleep(0)
        leaver.cancel()
        return await stayer

    assert asyncio.run(one_leaves()) == "B"
